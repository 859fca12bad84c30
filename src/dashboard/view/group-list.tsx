import type { VNode } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import { fill } from '../../wording/words.ts'
import type { ShownGroup } from '../live/model.ts'
import { isListening, type Status } from '../live/status.ts'
import { go } from './address.ts'
import { clearFilters } from './filter-bar.tsx'
import { GroupRow } from './group-row.tsx'
import { Icon } from './icon.tsx'
import { useLanguage } from './settings.ts'
import type { Selection } from './use-selection.ts'
import { Verdict } from './verdict.tsx'

interface Props {
  selection: Selection
  status: Status
  now: number
  isPast: boolean
  selectedId: string | undefined
}

/** Rows are added in steps, as the reader nears the end. */
const STEP = 60
/** A national weather service has hundreds of alerts in force, which would bury all else. */
const PINNED = 6
const BLOCK_MS = 3 * 3_600_000
/** The height of a usual row, which stands in until a block has been seen. */
const ROW_PX = 73

export function GroupList(props: Props): VNode {
  const { selection, status, now, isPast, selectedId } = props
  const { ongoing, recent } = selection.listed
  const total = selection.totals.recent
  const hidden = selection.totals.ongoing - ongoing.length
  const language = useLanguage()
  const { texts } = language
  const [limit, setLimit] = useState(STEP)
  const [isUnfolded, setUnfolded] = useState(false)
  const list = useRef<HTMLDivElement>(null)

  useEffect(() => {
    setLimit(STEP)
    list.current?.scrollTo(0, 0)
  }, [selection.key])

  useEffect(() => {
    // On a phone it is the whole page that scrolls, so this listens to every scrolling element.
    const onScroll = ({ target: box }: Event): void => {
      if (!(box instanceof HTMLElement) || !box.contains(list.current)) return
      const isNearEnd = box.scrollHeight - box.scrollTop < box.clientHeight * 3
      if (isNearEnd && limit < recent.length) setLimit(limit + STEP)
      // Back at the top, a page that is left open need not keep thousands of rows up to date.
      else if (box.scrollTop === 0) setLimit(STEP)
    }
    addEventListener('scroll', onScroll, true)
    return () => removeEventListener('scroll', onScroll, true)
  }, [limit, recent.length])

  const row = (entry: ShownGroup): VNode => (
    <GroupRow
      key={entry.id}
      {...{ entry, status, now, isPast }}
      isSelected={entry.id === selectedId}
    />
  )
  const isLoaded = status.confirmedAt !== undefined
  const shown = language.amount(recent.length)

  return (
    <div class="list" ref={list}>
      <section class="ongoing" aria-label={texts.ongoing}>
        {selection.totals.ongoing === 0 && !isPast && <NothingOngoing status={status} />}
        {hidden > 0 && (
          <p class="hidden-warnings" role="status">
            <Icon name="alert" />
            <span>{fill(texts.hiddenOngoing, { n: language.amount(hidden) })}</span>
            <button
              type="button"
              class="text-button"
              onClick={() => go({ q: undefined, onMap: undefined })}
            >
              {texts.showHidden}
            </button>
          </p>
        )}
        {ongoing.length > 0 && (
          <h2>
            {isPast ? texts.ongoingThen : texts.ongoing} <span role="status">{ongoing.length}</span>
          </h2>
        )}
        {ongoing.slice(0, isUnfolded ? undefined : PINNED).map(row)}
        {ongoing.length > PINNED && (
          <button type="button" class="fold" onClick={() => setUnfolded(!isUnfolded)}>
            {isUnfolded ? texts.showFewer : fill(texts.showAll, { n: ongoing.length - PINNED })}
          </button>
        )}
      </section>
      {isLoaded && (total > 0 || ongoing.length === 0) && (
        <section class="recent" aria-label={texts.recent}>
          <h2>
            {texts.recent}{' '}
            <span>
              {recent.length < total
                ? fill(texts.shownOf, { shown, total: language.amount(total) })
                : shown}
            </span>
            {recent.length < total && (
              <button type="button" class="text-button" onClick={clearFilters}>
                {texts.clear}
              </button>
            )}
          </h2>
          {blocksOf(recent.slice(0, limit)).map(({ key, entries }) => (
            <div
              key={key}
              class="block"
              style={{ containIntrinsicSize: `auto ${entries.length * ROW_PX}px` }}
            >
              {entries.map(row)}
            </div>
          ))}
          {recent.length === 0 && <p class="empty">{total > 0 ? texts.noMatch : texts.empty}</p>}
        </section>
      )}
    </div>
  )
}

/**
 * The browser skips a block that is out of view, which costs far less than skipping each row.
 * Where they can, blocks go by time, so that a new group moves no other row to another block and out of focus.
 */
function blocksOf(entries: ShownGroup[]): { key: number; entries: ShownGroup[] }[] {
  const isByTime = entries.every(({ timeMs }, n) => timeMs <= (entries[n - 1]?.timeMs ?? timeMs))
  const blocks: { key: number; entries: ShownGroup[] }[] = []
  for (const [index, entry] of entries.entries()) {
    const key = Math.floor(isByTime ? entry.timeMs / BLOCK_MS : index / STEP)
    if (blocks.at(-1)?.key !== key) blocks.push({ key, entries: [] })
    blocks.at(-1)?.entries.push(entry)
  }
  return blocks
}

/** Silence is good news only while everything is listening. */
function NothingOngoing({ status }: { status: Status }): VNode {
  const { texts } = useLanguage()
  if (status.link === 'connecting') return <p class="verdict">{texts.loading}</p>
  const kind = isListening(status) ? 'calm' : 'unsure'
  return <Verdict kind={kind} title={texts[kind]} why={texts[`${kind}Why`]} />
}
