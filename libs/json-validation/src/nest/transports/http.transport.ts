// An HTTP request's payload is its parsed body. Bytes that were not parsed as JSON are refused.

import { HttpException } from '@nestjs/common';
import { EMPTY, throwError } from 'rxjs';
import { isObject } from '../../base/json/json-value.js';
import { heldStreamOf } from './event-stream.js';
import { endsEmpty } from './first-byte.js';
import { isJsonType, rawOf, sentBytes, type HttpRequest } from './http-request.js';
import { addToHeader, varyByLanguage, type HttpResponse } from './http-response.js';
import { HttpRefusal } from './refusal.filter.js';
import { isBlank, NO_PAYLOAD, NOT_JSON, unlessOpaque, type Transport } from './transport.js';

const ID = 'Json-Validation-Id';
const FORM = /^(?:application\/x-www-form-urlencoded|multipart\/form-data)\s*(?:;|$)/i;
/** Nest 12's upload interceptors remove the stored files of a request that has this mark. */
const REJECTED_BY_PIPES = Symbol.for('nestjs:rejected-by-pipes');

export const httpTransport: Transport = {
  payload: (execution) => bodyOf(execution.getArgByIndex<HttpRequest>(0)),
  whyNotJson(execution) {
    const type = execution.getArgByIndex<HttpRequest>(0).headers['content-type'] ?? '';
    return /^application\/json\s*(?:;|$)/i.test(type)
      ? 'The payload cannot be checked, because the server does not parse JSON on this route'
      : 'The payload must be JSON, sent with Content-Type: application/json';
  },
  language: (execution) => execution.getArgByIndex<HttpRequest>(0).headers['accept-language'],

  formFields(execution) {
    const request = execution.getArgByIndex<HttpRequest>(0);
    const body = unlessOpaque(request.body);
    if (!FORM.test(request.headers['content-type'] ?? '') || !isObject(body)) return undefined;
    // The handler would read the fields from the stream, where rules cannot see them.
    return isBlank(body) && !rawOf(request).readableEnded ? undefined : body;
  },
  refuse({ status, body, exception, id, dependsOnLanguage }, execution, { hostFilters }) {
    Reflect.set(execution.getArgByIndex<object>(0), REJECTED_BY_PIPES, true);
    const response = execution.getArgByIndex<HttpResponse | undefined>(1);
    const stream = heldStreamOf(execution);
    if (response && (stream?.hasBegun || !response.headersSent)) {
      if (dependsOnLanguage) varyByLanguage(response);
      if (id) {
        response.header?.(ID, id);
        // A page on another origin can read only the headers that are listed here.
        addToHeader(response, 'Access-Control-Expose-Headers', ID);
      }
    }
    if (stream?.hasBegun) {
      stream.replaceWith(
        exception instanceof HttpException ? exception : new HttpException(body, status),
      );
      return EMPTY;
    }
    stream?.release();
    // Our own filter catches an HttpRefusal before any of the host's can.
    return throwError(
      () =>
        exception ??
        (hostFilters ? new HttpException(body, status) : new HttpRefusal(status, body)),
    );
  },
};

function bodyOf(request: HttpRequest): unknown {
  if (!sentBytes(request)) return withoutBytes(request);
  if (request.headers['content-length'] !== undefined) return withBytes(request);
  const raw = rawOf(request);
  // Where a parser has found something, there is no need to ask the stream.
  const isEmpty = !raw.readableDidRead && isBlank(request.body) && endsEmpty(raw);
  const choose = (empty: boolean) => (empty ? withoutBytes(request) : withBytes(request));
  return isEmpty instanceof Promise ? isEmpty.then(choose) : choose(isEmpty);
}

function withoutBytes({ body, method }: HttpRequest): unknown {
  // Anything more than a blank was put there by the host, for the handler.
  if (!isBlank(body)) return unlessOpaque(body);
  return method === 'POST' || method === 'PUT' || method === 'PATCH' ? undefined : NO_PAYLOAD;
}

function withBytes(request: HttpRequest): unknown {
  const { headers, body } = request;
  if (body === undefined || !isJsonType(headers['content-type'])) return NOT_JSON;
  // Express 4 leaves `{}` for bytes that no parser took. A serverless adapter may parse a real `{}`
  // without reading the stream.
  const isUnread =
    rawOf(request).readableDidRead === false && Number(headers['content-length']) !== 2;
  if (isUnread && isBlank(body)) return NOT_JSON;
  return typeof body === 'string' && isUnparsed(body, headers) ? NOT_JSON : unlessOpaque(body);
}

/** Tells a JSON string from the text of a body that a host's text parser took despite its type. */
function isUnparsed(body: string, headers: HttpRequest['headers']): boolean {
  const countable =
    !headers['content-encoding'] && !/charset=(?!"?utf-8)/i.test(headers['content-type']!);
  const length = countable ? Number(headers['content-length']) : NaN;
  // As a JSON string it would have needed quotes, and more bytes than were sent.
  if (length < Buffer.byteLength(JSON.stringify(body))) return true;
  return Number.isNaN(length) && /^\s*[[{]/.test(body);
}
