import { createHash, timingSafeEqual } from 'node:crypto'
import { problem } from './problem.ts'

/** Who may use the API. With none of these, only pages and programs on this machine may. */
export interface AccessOptions {
  /** At least 16 characters, to be sent as `Authorization: Bearer`. It gives control too. */
  token?: string
  /** Lets anyone read, from any origin. Nobody gains control by it. */
  public?: boolean
  /** Lets requests that name a loopback host control sources and dismiss warnings without a token. */
  localControl?: boolean
  /** Host names besides loopback's. With a token or `public`, the default is any. */
  allowedHosts?: readonly string[]
  /** Origins of other sites whose pages may call the API. */
  allowedOrigins?: readonly string[]
}

/** What a route gives away: nothing, what the runtime knows, or power over it. */
export type AccessLevel = 'open' | 'read' | 'control'

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|\[::1\]|::1)$/i.test(host)
}

/** Decides who is let in. */
export class Access {
  readonly #options: AccessOptions

  constructor(options: AccessOptions) {
    this.#options = options
  }

  /** The answer to a request that is not let in. */
  refusal(request: Request, level: AccessLevel): Response | undefined {
    const { token, public: isPublic, localControl } = this.#options
    const { host, hostname } = hostOf(request)
    if (!this.#knowsHost(hostname)) return problem(403, 'this host name is not in allowedHosts')
    const origin = request.headers.get('origin')
    const isForeign = origin !== null && origin.replace(/^https?:\/\//, '') !== host
    if (isForeign && !this.#knowsOrigin(origin) && !(isPublic && level !== 'control')) {
      return problem(403, 'this origin is not in allowedOrigins')
    }

    if (level === 'open' || (level === 'read' && (isPublic || token === undefined)))
      return undefined
    if (token !== undefined) {
      return bears(request, token)
        ? undefined
        : problem(401, 'send the token as "Authorization: Bearer TOKEN"', {
            'www-authenticate': 'Bearer',
          })
    }
    // A proxy on this machine makes every visitor look local.
    const isProxied = ['forwarded', 'x-forwarded-for', 'x-real-ip', 'via'].some((name) =>
      request.headers.has(name),
    )
    return localControl && !isPublic && !isProxied && isLoopback(hostname)
      ? undefined
      : problem(403, "nothing can be controlled from here without the server's token")
  }

  /** The configured places are people's homes, so `public` does not give them away. */
  showsPlacesTo(request: Request): boolean {
    const { token, public: isPublic } = this.#options
    return !isPublic || (token !== undefined && bears(request, token))
  }

  /** The headers that let a page of another site read the answer. */
  corsHeaders(request: Request): Record<string, string> {
    const origin = request.headers.get('origin')
    if (origin === null) return {}
    const allowed = this.#knowsOrigin(origin) ? origin : this.#options.public && '*'
    if (!allowed) return {}
    return {
      'access-control-allow-origin': allowed,
      'access-control-allow-headers': 'authorization, last-event-id',
    }
  }

  /** A strange name for this machine is how a web page would get round the same-origin rule. */
  #knowsHost(hostname: string): boolean {
    const { token, public: isPublic, allowedHosts } = this.#options
    if (isLoopback(hostname)) return true
    if (!allowedHosts) return token !== undefined || isPublic === true
    return allowedHosts.some((allowed) => allowed.toLowerCase().replace(/:\d+$/, '') === hostname)
  }

  #knowsOrigin(origin: string): boolean {
    return this.#options.allowedOrigins?.includes(origin) === true
  }
}

function bears(request: Request, token: string): boolean {
  const given = /^Bearer +(\S+)$/i.exec(request.headers.get('authorization') ?? '')?.[1]
  return timingSafeEqual(hash(given ?? ''), hash(token))
}

function hostOf(request: Request): { host: string; hostname: string } {
  const host = (request.headers.get('host') ?? new URL(request.url).host).toLowerCase()
  return { host, hostname: host.replace(/:\d+$/, '') }
}

function hash(text: string): Buffer {
  return createHash('sha256').update(text).digest()
}
