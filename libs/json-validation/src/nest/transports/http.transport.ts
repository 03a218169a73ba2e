import { HttpException } from '@nestjs/common';
import { isObject, keysOf } from '../../json/json-value.js';
import { isJsonType, sentBytes, type HttpRequest } from '../http-request.js';
import { HttpRefusal } from '../refusal.filter.js';
import { NO_PAYLOAD, NOT_JSON, unlessOpaque, type Transport } from './transport.js';

export const httpTransport: Transport = {
  payload: (execution) => bodyOf(execution.getArgByIndex<HttpRequest>(0)),
  async refuse({ status, body, exception }, _, { hostFilters }) {
    // Our own filter catches an HttpRefusal before any of the host's can.
    throw (
      exception ?? (hostFilters ? new HttpException(body, status) : new HttpRefusal(status, body))
    );
  },
};

function bodyOf(request: HttpRequest): unknown {
  const { headers, body } = request;
  if (!sentBytes(request)) {
    // Express makes `{}` of an empty body. Anything more was put there by the host, for the handler.
    if (body !== undefined && body !== '' && !(isObject(body) && keysOf(body).length === 0))
      return unlessOpaque(body);
    return request.method === 'POST' || request.method === 'PUT' || request.method === 'PATCH'
      ? undefined
      : NO_PAYLOAD;
  }
  if (body === undefined || !isJsonType(headers['content-type'])) return NOT_JSON;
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
