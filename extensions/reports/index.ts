import { ClientError, defineExtension, httpPull, pullOptions } from '../sdk/index.ts'
import { socketOptions, webSocket, z, type Report } from '../sdk/index.ts'
import { decode } from './decode.ts'
import { watchFile } from './file.ts'

/** Ready-made reports as JSON Lines, from a file, a URL or a socket: the way in for any other system. */
export const reports = defineExtension({
  id: 'reports',
  description: 'Ready-made reports as JSON Lines, from a file, an HTTP URL or a WebSocket',
  options: z.object({ ...pullOptions, ...socketOptions }),
  messages: {
    en: { name: 'Reports' },
    ja: { name: 'レポート' },
    'zh-Hans': { name: '报告' },
    'zh-Hant': { name: '報告' },
  },
  worker: ({ url, ...options }) => {
    if (url === undefined) throw new ClientError('give the url or path to read reports from')
    if (/^wss?:/i.test(url)) return webSocket<Report>({ ...options, url })
    if (/^https?:/i.test(url)) return httpPull<Report>({ ...options, url })
    return watchFile(url, options.defaultPeriodMs, options.maxBytes)
  },
  decode,
  // The texts are not ours, so their language is undetermined unless the report says.
  generate: (report) => ({ ...report, locale: report.locale ?? 'und' }),
})
