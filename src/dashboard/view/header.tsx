import type { VNode } from 'preact'
import type { SourceStatus } from '../../../actors/source-actor.ts'
import { healthOf, type Status } from '../live/status.ts'
import { LANGUAGES, ZONES } from '../texts/language.ts'
import { go } from './address.ts'
import { Icon, IconButton } from './icon.tsx'
import { useLanguage, type Theme } from './settings.ts'

interface Props {
  status: Status
  now: number
  theme: Theme
  toggleTheme: () => void
  chooseLanguage: (locale: string) => void
  chooseZone: (zone: string) => void
}

export function Header(props: Props): VNode {
  const { status, now, theme, toggleTheme, chooseLanguage, chooseZone } = props
  const language = useLanguage()
  const { texts, words, locale, zone } = language
  const { link, sources, confirmedAt } = status
  const other = theme === 'dark' ? 'light' : 'dark'
  // Those that are not well come first, in case the row is cut short.
  const sorted = sources.toSorted((a, b) => Number(a.healthy) - Number(b.healthy))
  return (
    <header class="top">
      <h1>
        <Icon name="earthquake" />
        <span>Tremorline</span>
      </h1>
      <nav class="sources" aria-label={words.sources}>
        {sorted.map((source) => (
          <SourceChip key={source.id} source={source} isLive={link === 'live'} />
        ))}
      </nav>
      <p class="link" data-link={link}>
        <b role="status">{texts[link]}</b>
        {confirmedAt !== undefined && (
          <time>{language.time(new Date(now).toISOString(), 'UTC', 'seconds')}</time>
        )}
      </p>
      <select
        aria-label={texts.timeZone}
        value={zone}
        onChange={(event) => chooseZone(event.currentTarget.value)}
      >
        {ZONES.map((each) => (
          <option key={each} value={each}>
            {texts[`${each}Zone`]}
          </option>
        ))}
      </select>
      <select
        aria-label={texts.language}
        value={locale}
        onChange={(event) => chooseLanguage(event.currentTarget.value)}
      >
        {Object.entries(LANGUAGES).map(([tag, { name }]) => (
          <option key={tag} value={tag} lang={tag}>
            {name}
          </option>
        ))}
      </select>
      <IconButton icon={other} label={texts[other]} onClick={toggleTheme} />
    </header>
  )
}

function SourceChip({ source, isLive }: { source: SourceStatus; isLive: boolean }): VNode {
  const { texts, words } = useLanguage()
  const health = isLive ? words[healthOf(source)] : texts.unknown
  return (
    <button
      type="button"
      class="source"
      data-health={isLive ? (source.healthy ? 'good' : 'bad') : 'unknown'}
      aria-label={`${source.id}: ${health}`}
      title={health}
      onClick={() => go({ chart: source.id })}
    >
      {source.id}
      {isLive && !source.healthy && <b>{health}</b>}
    </button>
  )
}
