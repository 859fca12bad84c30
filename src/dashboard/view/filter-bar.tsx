import type { VNode } from 'preact'
import { useMemo, useState } from 'preact/hooks'
import type { SourceStatus } from '../../../actors/source-actor.ts'
import { fill } from '../../wording/words.ts'
import type { ShownGroup } from '../live/model.ts'
import { FILTER_NAMES, ORDERS, type Filters } from '../live/selection.ts'
import { go, type Address } from './address.ts'
import { Icon } from './icon.tsx'
import { useLanguage } from './settings.ts'
import { STEPS, TONES } from './tone.ts'

type Choices = [value: string, label: string][]

const MAGNITUDES = ['2.5', '4', '5', '6', '7']
const HOURS = [1, 6, 24, 72, 168]

export function FilterBar(props: {
  address: Address
  entries: ShownGroup[]
  sources: SourceStatus[]
  hasPlace: boolean
}): VNode {
  const { address: filters, entries, sources, hasPlace } = props
  const language = useLanguage()
  const { texts } = language
  const [isOpen, setOpen] = useState(false)
  const hazards = useMemo(
    () => [...new Set(entries.flatMap(({ reports }) => reports.map((r) => r.hazard)))].sort(),
    [entries],
  )
  const orMore = (value: string): string => fill(texts.orMore, { value })
  const menus: [Exclude<keyof Filters, 'q'>, Choices][] = [
    ['hazard', hazards.map((hazard) => [hazard, language.hazard(hazard)])],
    ['source', sources.map(({ id }) => [id, id])],
    ['magnitude', MAGNITUDES.map((value) => [value, orMore(value)])],
    ['severity', STEPS.slice(1).map((step) => [`${TONES[step]}`, orMore(texts[step])])],
    ['hours', HOURS.map((n) => [`${n}`, fill(texts.last, { span: language.span(n * 3_600_000) })])],
  ]
  const active = menus.filter(([name]) => filters[name]).length

  return (
    <search class="filters">
      <label class="search">
        <Icon name="search" />
        <input
          type="search"
          placeholder={texts.search}
          aria-label={texts.search}
          aria-keyshortcuts="/"
          value={filters.q ?? ''}
          onInput={(event) => go({ q: event.currentTarget.value })}
        />
      </label>
      <button type="button" class="toggle" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <Icon name="filter" />
        {texts.filters}
        {active > 0 && <b>{active}</b>}
      </button>
      <div class="arrangement">
        <label>
          <input
            type="checkbox"
            checked={Boolean(filters.onMap)}
            onChange={(event) => go({ onMap: event.currentTarget.checked ? '1' : undefined })}
          />
          {texts.onlyOnMap}
        </label>
        <select
          aria-label={texts.sort}
          value={filters.sort ?? ''}
          onChange={(event) => go({ sort: event.currentTarget.value })}
        >
          <option value="">{texts.usualOrder}</option>
          {ORDERS.map((order) => (
            <option key={order} value={order} disabled={order === 'nearest' && !hasPlace}>
              {texts[`${order}Order`]}
            </option>
          ))}
        </select>
      </div>
      {isOpen && (
        <div class="menus">
          {menus.map(([name, choices]) => (
            <Menu key={name} name={name} value={filters[name] ?? ''} choices={choices} />
          ))}
          <button type="button" class="text-button" onClick={clearFilters}>
            {texts.clear}
          </button>
        </div>
      )}
    </search>
  )
}

export function clearFilters(): void {
  go(Object.fromEntries([...FILTER_NAMES, 'onMap'].map((name) => [name, undefined])))
}

function Menu(props: {
  name: Exclude<keyof Filters, 'q'>
  value: string
  choices: Choices
}): VNode {
  const { name, value } = props
  const { texts } = useLanguage()
  const choices = new Map([['', texts.any], ...props.choices])
  // A link can hold a value that is not on offer.
  if (!choices.has(value)) choices.set(value, value)
  return (
    <label>
      {texts[name]}
      <select name={name} value={value} onChange={(e) => go({ [name]: e.currentTarget.value })}>
        {[...choices].map(([choice, label]) => (
          <option key={choice} value={choice}>
            {label}
          </option>
        ))}
      </select>
    </label>
  )
}
