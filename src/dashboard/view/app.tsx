import type { VNode } from 'preact'
import { useEffect, useMemo } from 'preact/hooks'
import { Client } from '../live/client.ts'
import type { ShownGroup } from '../live/model.ts'
import { isListening, type Status } from '../live/status.ts'
import { Language } from '../texts/language.ts'
import { useAddress } from './address.ts'
import { Board } from './board.tsx'
import { Header } from './header.tsx'
import { LanguageContext, useLocale, useTheme, useToken, useZone } from './settings.ts'
import { useShortcuts } from './shortcuts.ts'
import { SourceDialog } from './source-dialog.tsx'
import { TokenForm } from './token-form.tsx'
import { useConnection } from './use-connection.ts'

export function App(): VNode {
  const address = useAddress()
  const [locale, chooseLanguage] = useLocale(address)
  const [zone, chooseZone] = useZone()
  const language = useMemo(() => new Language(locale, zone), [locale, zone])
  const [theme, toggleTheme] = useTheme()
  const [token, setToken] = useToken(address)
  const client = useMemo(() => new Client(location.href, locale, token), [locale, token])
  const connection = useConnection(client)
  useShortcuts()

  const { link, sources, isServerStale, confirmedAt } = connection
  const status: Status = { link, sources, isServerStale, confirmedAt }
  const clock = useMemo(() => () => connection.now(), [connection])
  const now = clock()
  const live = connection.model.list(now)
  const charted = sources.find(({ id }) => id === address.chart)

  const title = titleOf(language, status, live)
  useEffect(() => void (document.title = title), [title])

  return (
    <LanguageContext.Provider value={language}>
      <Header {...{ status, now, theme, toggleTheme, chooseLanguage, chooseZone }} />
      {link === 'locked' ? (
        <TokenForm wasRefused={Boolean(token)} onToken={setToken} />
      ) : (
        <>
          <Board {...{ address, client, status, live, theme, now, clock }} />
          {charted && <SourceDialog source={charted} isLive={link === 'live'} now={now} />}
        </>
      )}
    </LanguageContext.Provider>
  )
}

/** The tab's title tells as much as a glance at the page would. */
function titleOf({ texts, words }: Language, status: Status, entries: ShownGroup[]): string {
  const { link } = status
  const ongoing = entries.filter((entry) => entry.ongoing)
  const doubt = link === 'live' ? !isListening(status) && texts.mayBeMissing : texts[link]
  const real = ongoing.filter(({ summary }) => summary.status === 'actual').length
  const count =
    real > 0
      ? `${texts.ongoing} ${real}`
      : ongoing[0] && words[ongoing[0].summary.status === 'test' ? 'test' : 'drill']
  return [doubt && `⚠ ${doubt}`, count, 'Tremorline'].filter(Boolean).join(' · ')
}
