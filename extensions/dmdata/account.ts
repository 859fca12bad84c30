/** Where DMDATA's API is, and what one account asks of it. */
import { ClientError } from '../sdk/index.ts'

export const CLASSIFICATIONS = [
  'telegram.earthquake',
  'telegram.volcano',
  'eew.warning',
  'eew.forecast',
] as const

export type Classification = (typeof CLASSIFICATIONS)[number]

export const API_HOST = 'api.dmdata.jp'

/** Telegrams are downloaded from here. */
export const BODY_HOST = `data.${API_HOST}`

export interface AccountOptions {
  url?: string
  key?: string
  headers?: Record<string, string>
  allowedHosts?: string[]
  classifications?: Classification[]
  drills?: boolean
  routine?: boolean
}

export interface Account extends Omit<AccountOptions, 'url' | 'key'> {
  /** Ends in `/v2/`. */
  api: URL
  /** With the key. */
  headers: Record<string, string>
  allowedHosts: string[]
}

export function accountOf(options: AccountOptions): Account {
  const { url = `https://${API_HOST}` } = options
  const credentials = credentialsOf(options)
  // A gateway of the user's own may add the key itself.
  if (credentials === undefined && options.url === undefined) {
    throw new ClientError(
      'set the option "key" or the variable DMDATA_API_KEY; keys come with a contract at dmdata.jp',
    )
  }
  if (!/^https?:/i.test(url) || !URL.canParse(url)) {
    throw new ClientError('the option "url" must start with http://, https://, ws:// or wss://')
  }
  const api = new URL(url)
  api.pathname = `${api.pathname.replace(/(\/v2(\/socket)?)?\/?$/, '')}/v2/`
  const { classifications, drills, routine, headers, allowedHosts = [] } = options
  return {
    api,
    classifications,
    drills,
    routine,
    headers: { ...headers, ...(credentials && { authorization: `Basic ${credentials}` }) },
    allowedHosts: [api.host, ...(api.host === API_HOST ? [BODY_HOST] : []), ...allowedHosts],
  }
}

/** The variable is read here, and is no default of the option, so that the options never hold it. */
export function keyOf({ key }: AccountOptions): string | undefined {
  return key?.trim() || process.env.DMDATA_API_KEY?.trim() || undefined
}

/** The key as HTTP Basic authentication sends it: as the user, with no password. */
export function credentialsOf(options: AccountOptions): string | undefined {
  const key = keyOf(options)
  return key && Buffer.from(`${key}:`).toString('base64')
}
