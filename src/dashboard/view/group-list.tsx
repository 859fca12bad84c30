import type { VNode } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import { fill } from '../../wording/words.ts'
import type { Entry } from '../live/model.ts'
import { isListening, type Status } from '../live/status.ts'
import { clearFilters } from './filter-bar.tsx'
import { GroupRow } from './group-row.tsx'
import { Icon } from './icon.tsx'
import { useLanguage } from './settings.ts'

interface Props {
  ongoing: Entry[]
  recent: Entry[]
  /** How many would be recent without the filters. */
  total: number
  /** Changes when the filters do. */
  filterKey: string
  status: Status
  now: number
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
  const { ongoing, recent, total, filterKey, status, now, selectedId } = props
  const language = useLanguage()
  const { texts } = language
  const [limit, setLimit] = useState(STEP)
  const [isUnfolded, setUnfolded] = useState(false)
  const list = useRef<HTMLDivElement>(null)

  useEffect(() => {
    setLimit(STEP)
    list.current?.scrollTo(0, 0)
  }, [filterKey])

  const onScroll = ({ currentTarget: box }: { currentTarget: HTMLElement }): void => {
    const isNearEnd = box.scrollHeight - box.scrollTop < box.clientHeight * 3
    if (isNearEnd && limit < recent.length) setLimit(limit + STEP)
    // Back at the top, a page that is left open need not keep thousands of rows up to date.
    else if (box.scrollTop === 0) setLimit(STEP)
  }
  const row = (entry: Entry): VNode => (
    <GroupRow key={entry.id} {...{ entry, status, now }} isSelected={entry.id === selectedId} />
  )
  const isLoaded = status.confirmedAt !== undefined
  const shown = language.amount(recent.length)

  return (
    <div class="list" ref={list} onScroll={onScroll}>
      <section class="ongoing" aria-label={texts.ongoing}>
        {ongoing.length === 0 ? (
          <NothingOngoing status={status} />
        ) : (
          <h2>
            {texts.ongoing} <span role="status">{ongoing.length}</span>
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
          {[...blocksOf(recent.slice(0, limit))].map(([key, entries]) => (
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
 * Blocks go by time, so that a new group moves no other row to another block and out of focus.
 */
function blocksOf(entries: Entry[]): Map<number, Entry[]> {
  const blocks = new Map<number, Entry[]>()
  for (const entry of entries) {
    const key = Math.floor(entry.timeMs / BLOCK_MS)
    if (!blocks.has(key)) blocks.set(key, [])
    blocks.get(key)?.push(entry)
  }
  return blocks
}

/** Silence is good news only while everything is listening. */
function NothingOngoing({ status }: { status: Status }): VNode {
  const { texts } = useLanguage()
  if (status.link === 'connecting') return <p class="verdict">{texts.loading}</p>
  const verdict = isListening(status) ? 'calm' : 'unsure'
  return (
    <p class="verdict" data-verdict={verdict}>
      <Icon name={verdict === 'calm' ? 'check' : 'alert'} />
      <span>
        <b>{texts[verdict]}</b> {texts[`${verdict}Why`]}
      </span>
    </p>
  )
}
