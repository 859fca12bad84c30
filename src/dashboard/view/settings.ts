import { createContext } from 'preact'
import { useContext, useEffect, useLayoutEffect, useMemo, useState } from 'preact/hooks'
import { chooseLocale, Language, ZONES, type Locale, type Zone } from '../texts/language.ts'
import { go, type Address } from './address.ts'

export type Theme = 'light' | 'dark'

export const LanguageContext = createContext(new Language('en', 'own'))

export function useLanguage(): Language {
  return useContext(LanguageContext)
}

/** The language of a link, or else the one last chosen here, or else the browser's. */
export function useLocale({ lang }: Address): [Locale, (locale: string) => void] {
  const [stored, store] = useStored('localStorage', 'lang')
  const locale = chooseLocale([lang, stored, ...navigator.languages])
  useLayoutEffect(() => void (document.documentElement.lang = locale), [locale])
  const choose = (chosen: string): void => {
    store(chosen)
    go({ lang: undefined })
  }
  return [locale, choose]
}

/** Times are in the viewer's own zone, unless they have chosen otherwise. */
export function useZone(): [Zone, (zone: string) => void] {
  const [stored, store] = useStored('localStorage', 'zone')
  return [ZONES.find((zone) => zone === stored) ?? 'own', store]
}

/** Follows the system, unless the reader has chosen the other theme. */
export function useTheme(): [Theme, () => void] {
  const [stored, store] = useStored('localStorage', 'theme')
  const query = useMemo(() => matchMedia('(prefers-color-scheme: dark)'), [])
  const [isDark, setDark] = useState(query.matches)
  useEffect(() => {
    query.onchange = () => setDark(query.matches)
    return () => void (query.onchange = null)
  }, [query])
  const system = isDark ? 'dark' : 'light'
  const theme = stored === 'light' || stored === 'dark' ? stored : system
  const other = theme === 'dark' ? 'light' : 'dark'
  useLayoutEffect(() => void (document.documentElement.dataset.theme = theme), [theme])
  return [theme, () => store(other === system ? '' : other)]
}

/** The server's token. One from the address leaves it, or it would be passed on with every link. */
export function useToken({ token }: Address): [string | undefined, (token: string) => void] {
  const [stored, store] = useStored('sessionStorage', `token ${location.pathname}`)
  useEffect(() => {
    if (!token) return
    store(token)
    go({ token: undefined })
  }, [token])
  return [token || stored, store]
}

export function useStored(
  where: 'localStorage' | 'sessionStorage',
  name: string,
): [string | undefined, (value: string) => void] {
  const key = `tremorline ${name}`
  const [value, setValue] = useState(() => ifAllowed(() => window[where].getItem(key)) ?? undefined)
  const store = (next: string): void => {
    setValue(next)
    ifAllowed(() => window[where].setItem(key, next))
  }
  return [value, store]
}

/** A browser may refuse storage. A choice then lasts as long as the page. */
function ifAllowed<Value>(use: () => Value): Value | undefined {
  try {
    return use()
  } catch {
    return undefined
  }
}
