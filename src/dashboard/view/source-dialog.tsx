import type { VNode } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import type { SourceStatus } from '../../../actors/source-actor.ts'
import { fill } from '../../wording/words.ts'
import { healthOf } from '../live/status.ts'
import { go } from './address.ts'
import { IconButton } from './icon.tsx'
import { useLanguage } from './settings.ts'
import { Statechart } from './statechart.tsx'

export function SourceDialog(props: { source: SourceStatus; isLive: boolean; now: number }): VNode {
  const { source, isLive, now } = props
  const { id, state, healthy, since, heardAt, retryAt, errors, lastError, node } = source
  const language = useLanguage()
  const { texts, words } = language
  const dialog = useRef<HTMLDialogElement>(null)
  useLayoutEffect(() => dialog.current?.showModal(), [])
  const close = (): void => dialog.current?.close()

  const ago = (time: string): string => language.ago(Date.parse(time), now, true)
  const facts = [
    [texts.since, ago(since)],
    [texts.heardAt, heardAt ? ago(heardAt) : texts.never],
    [texts.retryAt, retryAt && ago(retryAt)],
    [texts.node, node],
    [texts.goneTitle, source.gone && texts.goneWhy],
    [texts.errors, language.amount(errors)],
    [texts.lastError, lastError && `${lastError.message} (${ago(lastError.at)})`],
  ]
  return (
    <dialog
      ref={dialog}
      aria-label={id}
      data-health={isLive ? (healthy ? 'good' : 'bad') : 'unknown'}
      onClose={() => go({ chart: undefined })}
      onClick={(event) => event.target === dialog.current && close()}
    >
      <header>
        <h2>{id}</h2>
        <b class="health">{isLive ? words[healthOf(source)] : texts.unknown}</b>
        <IconButton icon="close" label={texts.close} onClick={close} />
      </header>
      <dl>
        {facts.map(
          ([label, value]) =>
            value && (
              <div key={label}>
                <dt>{label}</dt>
                <dd>{value}</dd>
              </div>
            ),
        )}
      </dl>
      <Statechart
        state={isLive ? state : undefined}
        label={fill(texts.chart, { source: id, state: isLive ? state : texts.unknown })}
      />
    </dialog>
  )
}
