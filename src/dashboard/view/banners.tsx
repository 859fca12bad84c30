import type { ComponentChildren, VNode } from 'preact'
import { fill } from '../../wording/words.ts'
import type { Past, Period } from '../history/use-history.ts'
import type { ShownGroup } from '../live/model.ts'
import type { Status } from '../live/status.ts'
import { go } from './address.ts'
import { Icon } from './icon.tsx'
import { useLanguage } from './settings.ts'

/** Says across the page why it may be wrong, and when nothing on it is real. */
export function Banners(props: {
  status: Status
  entries: ShownGroup[]
  children: ComponentChildren
}): VNode {
  const { status, entries, children } = props
  const language = useLanguage()
  const { texts, words } = language
  const { link, sources, isServerStale, confirmedAt } = status
  const isLive = link === 'live'
  const deaf = sources.filter(({ healthy }) => !healthy).map(({ id }) => id)
  const isAllDrills = entries.length > 0 && entries.every((e) => e.summary.status !== 'actual')
  const deafness =
    deaf.length > 1
      ? fill(texts.deafMany, { n: deaf.length, sources: deaf.join(', ') })
      : fill(words.deaf, { source: deaf.join() })
  return (
    <div class="banners">
      {link === 'lost' && (
        <Banner kind="lost" title={texts.lostTitle}>
          {confirmedAt === undefined
            ? texts.lostEver
            : fill(texts.lostSince, { time: language.time(new Date(confirmedAt).toISOString()) })}
        </Banner>
      )}
      {isLive && isServerStale && <Banner title={texts.serverStale}>{texts.mayBeMissing}</Banner>}
      {isLive && sources.length === 0 && <Banner title={texts.noSources} />}
      {isLive && deaf.length > 0 && (
        <Banner title={deafness}>
          {texts.mayBeMissing}
          <button type="button" class="text-button" onClick={() => go({ chart: deaf[0] })}>
            {texts.details}
          </button>
        </Banner>
      )}
      {isAllDrills && (
        <p class="banner" data-kind="drill">
          <b class="not-real">{entries[0]?.summary.status === 'test' ? words.test : words.drill}</b>
          {texts.onlyDrills}
        </p>
      )}
      {children}
    </div>
  )
}

/** A warning of the past must not be taken for a live one. */
export function PastBanner(props: { period: Period; past: Past; onClose: () => void }): VNode {
  const { period, past, onClose } = props
  const language = useLanguage()
  const { texts } = language
  const time = language.time(new Date(period.atMs).toISOString())
  return (
    <p class="banner" data-kind="past">
      <Icon name="history" />
      <span>
        <b>{fill(texts.pastTitle, { time })}</b>{' '}
        {past.completeness !== 'complete' && texts[`${past.completeness}History`]}
        <button type="button" class="text-button" onClick={onClose}>
          {texts.backToLive}
        </button>
      </span>
    </p>
  )
}

function Banner(props: { kind?: string; title: string; children?: ComponentChildren }): VNode {
  return (
    <p class="banner" role="alert" data-kind={props.kind ?? 'doubt'}>
      <Icon name="alert" />
      <span>
        <b>{props.title}</b> {props.children}
      </span>
    </p>
  )
}
