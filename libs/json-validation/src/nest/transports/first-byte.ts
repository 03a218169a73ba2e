// The headers of a chunked or HTTP/2 request do not say whether it has a body. This finds out from
// its stream, and takes nothing out of it: a handler that reads the stream still gets its `end`.

import type { IncomingMessage } from 'node:http';
import type { Http2Stream } from 'node:http2';

/** A gateway ends an empty body right after the headers, so this only has to outlast a lost packet. */
const WAIT_MS = 2000;

const EVENTS = ['readable', 'end', 'close'];

type RawRequest = IncomingMessage & { readonly stream?: Http2Stream };

/** True only if the request has ended without a byte. One that stalls or breaks off is not empty. */
export function endsEmpty(request: RawRequest): boolean | Promise<boolean> {
  return emptySoFar(request) ?? waitForFirstByte(request);
}

/** Undefined while neither a byte nor the end has come. */
function emptySoFar(request: RawRequest): boolean | undefined {
  // A serverless adapter's imitation of a request may keep no record of what was read from it.
  if (request.readableDidRead !== false || request.readableLength > 0) return false;
  const { stream } = request;
  if (stream?.readableDidRead || stream?.aborted) return false;
  if (request.readableEnded || (stream ? stream.readableEnded : request.complete)) return true;
  return (stream ?? request).destroyed ? false : undefined;
}

function waitForFirstByte(request: RawRequest): Promise<boolean> {
  return new Promise((resolve) => {
    const settle = () => {
      clearTimeout(timer);
      for (const event of EVENTS) request.off(event, settle);
      resolve(emptySoFar(request) ?? false);
    };
    // After a busy spell, timers run before the sockets are read.
    const timer = setTimeout(() => setImmediate(settle), WAIT_MS);
    // The listener would start this read a tick later, and use up an end that had come by then.
    request.read(0);
    for (const event of EVENTS) request.on(event, settle);
  });
}
