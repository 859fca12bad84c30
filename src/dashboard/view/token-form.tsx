import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { useLanguage } from './settings.ts'

export function TokenForm(props: { wasRefused: boolean; onToken: (token: string) => void }): VNode {
  const { texts } = useLanguage()
  const [token, setToken] = useState('')
  const submit = (event: Event): void => {
    event.preventDefault()
    props.onToken(token.trim())
  }
  return (
    <form class="token" onSubmit={submit}>
      <h2>{texts.tokenTitle}</h2>
      {props.wasRefused ? <p role="alert">{texts.tokenWrong}</p> : <p>{texts.tokenHint}</p>}
      <input
        type="password"
        aria-label={texts.token}
        autocomplete="current-password"
        autofocus
        required
        onInput={(event) => setToken(event.currentTarget.value)}
      />
      <button type="submit">{texts.unlock}</button>
    </form>
  )
}
