import type { VNode } from 'preact'
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks'
import { isInvalidated } from '../../../machines/report.ts'
import type { GroupDetail } from '../../query/views.ts'
import { fill } from '../../wording/words.ts'
import type { Client } from '../live/client.ts'
import type { ShownGroup } from '../live/model.ts'
import { headlinesOf } from '../live/selection.ts'
import type { Status } from '../live/status.ts'
import { go, linkTo } from './address.ts'
import { IconButton } from './icon.tsx'
import { FullReport, InvalidatedReport } from './report-detail.tsx'
import { useLanguage } from './settings.ts'

interface Props {
  entry: ShownGroup | undefined
  client: Client
  status: Status
  now: number
  isPast: boolean
}

/** Every report of one group: those that hold in full, and the others a line each. */
export function GroupPanel({ entry, client, status, now, isPast }: Props): VNode {
  const { texts, words } = useLanguage()
  const detail = useDetail(client, entry, status.link === 'live' && !isPast)
  const panel = useRef<HTMLElement>(null)

  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null
    panel.current?.focus({ preventScroll: true })
    // On a phone the page scrolls, and the map above the panel is to be seen with it.
    document.querySelector('.map')?.scrollIntoView()
    return () => {
      const focused = document.activeElement
      // Once the list shows again, which on a phone it does not while this is open.
      if (focused === document.body || focused?.closest('.panel'))
        queueMicrotask(() => focusUnlessTaken(opener))
    }
  }, [])

  const reports = entry ? [...new Set([...headlinesOf(entry), ...entry.reports])] : []
  const invalidated = reports.filter(isInvalidated)
  const absence = isPast ? texts.notThen : texts.missing
  const shared = { reports, detail, status, now, isPast }
  return (
    <aside class="panel" ref={panel} tabIndex={-1} aria-label={texts.group}>
      <header>
        <h2>{texts.group}</h2>
        {entry && navigator.clipboard && <CopyLink group={entry.id} />}
        <IconButton icon="close" label={texts.close} onClick={() => go({ group: undefined })} />
      </header>
      <div class="reports">
        {!entry && <p class="empty">{status.link === 'live' ? absence : texts.loading}</p>}
        {reports
          .filter((report) => !isInvalidated(report))
          .map((report) => (
            <FullReport key={report.id} report={report} {...shared} />
          ))}
        {invalidated.length > 0 && <h3>{fill(words.invalidated, { n: invalidated.length })}</h3>}
        {invalidated.map((report) => (
          <InvalidatedReport key={report.id} report={report} {...shared} />
        ))}
      </div>
    </aside>
  )
}

function focusUnlessTaken(element: HTMLElement | null): void {
  if (document.activeElement === document.body) element?.focus()
}

function CopyLink({ group }: { group: string }): VNode {
  const { texts } = useLanguage()
  const [isCopied, setCopied] = useState(false)
  const copy = (): void => {
    const { href } = new URL(linkTo({ group }), location.href)
    navigator.clipboard.writeText(href).then(
      () => setCopied(true),
      () => setCopied(false),
    )
  }
  return (
    <button type="button" class="text-button" onClick={copy} onBlur={() => setCopied(false)}>
      {isCopied ? texts.copied : texts.copyLink}
    </button>
  )
}

/** The reasons and original events, which the change stream does not carry. */
function useDetail(
  client: Client,
  entry: ShownGroup | undefined,
  isLive: boolean,
): GroupDetail | undefined {
  const [detail, setDetail] = useState<GroupDetail>()
  useEffect(() => {
    const asking = new AbortController()
    if (entry && isLive) {
      const path = `v1/groups/${encodeURIComponent(entry.id)}`
      // The reports are on show already, and each says when its reasons are not known.
      client.json<GroupDetail>(path, {}, asking.signal).then(setDetail, () => {})
    }
    return () => asking.abort()
  }, [client, entry, isLive])
  return detail
}
