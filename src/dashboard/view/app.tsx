import type { VNode } from 'preact'
import { useEffect, useMemo } from 'preact/hooks'
import { Client } from '../live/client.ts'
import type { Entry } from '../live/model.ts'
import { FILTER_NAMES, ongoingOf, recentOf } from '../live/selection.ts'
import { isListening, type Status } from '../live/status.ts'
import { WorldMap } from '../map/world-map.tsx'
import type { Language } from '../texts/language.ts'
import { useAddress } from './address.ts'
import { Banners } from './banners.tsx'
import { FilterBar } from './filter-bar.tsx'
import { GroupList } from './group-list.tsx'
import { GroupPanel } from './group-panel.tsx'
import { Header } from './header.tsx'
import { LanguageContext, useChosenLanguage, useTheme, useToken } from './settings.ts'
import { useShortcuts } from './shortcuts.ts'
import { SourceDialog } from './source-dialog.tsx'
import { TokenForm } from './token-form.tsx'
import { useConnection } from './use-connection.ts'

const MINUTE_MS = 60_000

export function App(): VNode {
  const address = useAddress()
  const [language, chooseLanguage] = useChosenLanguage(address)
  const [theme, toggleTheme] = useTheme()
  const [token, setToken] = useToken(address)
  const client = useMemo(() => new Client(location.href, language.locale, token), [language, token])
  const connection = useConnection(client)
  useShortcuts()

  const { link, sources, isServerStale, confirmedAt } = connection
  const status: Status = { link, sources, isServerStale, confirmedAt }
  const now = connection.now()
  const minute = Math.floor(now / MINUTE_MS) * MINUTE_MS
  const entries = connection.model.list(now)
  const filterKey = FILTER_NAMES.map((name) => address[name]).join('\n')
  const ongoing = useMemo(() => ongoingOf(entries, address.q), [entries, address.q])
  const recent = useMemo(() => recentOf(entries, address, minute), [entries, filterKey, minute])
  const { group, chart } = address
  const selected = useMemo(
    () => entries.find(({ id, aliases }) => group && (id === group || aliases.includes(group))),
    [entries, group],
  )
  const charted = sources.find(({ id }) => id === chart)

  const title = titleOf(language, status, ongoing)
  useEffect(() => void (document.title = title), [title])

  return (
    <LanguageContext.Provider value={language}>
      <Header {...{ status, now, theme, toggleTheme, chooseLanguage }} />
      {link === 'locked' ? (
        <TokenForm wasRefused={Boolean(token)} onToken={setToken} />
      ) : (
        <>
          <Banners status={status} entries={entries} />
          <main>
            <div class="side">
              <FilterBar filters={address} entries={entries} sources={sources} />
              <GroupList
                {...{ ongoing, recent, status, now, filterKey }}
                total={entries.length - ongoing.length}
                selectedId={selected?.id}
              />
            </div>
            {group && <GroupPanel key={group} entry={selected} {...{ client, status, now }} />}
            <WorldMap {...{ ongoing, recent, selected, theme }} now={minute} />
          </main>
          {charted && <SourceDialog source={charted} isLive={link === 'live'} now={now} />}
        </>
      )}
    </LanguageContext.Provider>
  )
}

/** The tab's title tells as much as a glance at the page would. */
function titleOf({ texts, words }: Language, status: Status, ongoing: Entry[]): string {
  const { link } = status
  const doubt = link === 'live' ? !isListening(status) && texts.mayBeMissing : texts[link]
  const real = ongoing.filter(({ summary }) => summary.status === 'actual').length
  const count =
    real > 0
      ? `${texts.ongoing} ${real}`
      : ongoing[0] && words[ongoing[0].summary.status === 'test' ? 'test' : 'drill']
  return [doubt && `⚠ ${doubt}`, count, 'Tremorline'].filter(Boolean).join(' · ')
}
