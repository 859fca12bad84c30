import { STATUS_CODES } from 'node:http'

/** Thrown by a handler to answer with an error status. */
export class HttpProblem extends Error {
  readonly status: number

  constructor(status: number, detail: string) {
    super(detail)
    this.status = status
  }
}

/** An error as RFC 9457 lays it out. */
export function problem(
  status: number,
  detail: string,
  headers?: Record<string, string>,
): Response {
  const title = STATUS_CODES[status] ?? 'Client Closed Request'
  return new Response(JSON.stringify({ type: 'about:blank', title, status, detail }), {
    status,
    headers: { 'content-type': 'application/problem+json', ...headers },
  })
}
