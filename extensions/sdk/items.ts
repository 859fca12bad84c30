import type { z } from 'zod'
import { itemError } from '../../actors/errors.ts'
import type { Decoded } from '../../actors/worker.ts'
import type { Item } from './json.ts'
import { validate } from './validate.ts'

/**
 * Reads the items of a list one by one, so that a bad one costs only itself.
 *
 * @param read Returns the item's event, or `undefined` to skip it. It throws if the item is bad.
 * @param nameOf What to call an item in an error. Default: its `id`, else its place in the list.
 */
export function* readEach<Raw, Event>(
  items: Iterable<Raw>,
  read: (item: Raw) => Event | undefined,
  nameOf: (item: Raw) => string | undefined = idOf,
): Generator<Decoded<Event>> {
  let count = 0
  for (const item of items) {
    count += 1
    yield attempt(read, item, () => nameOf(item) ?? `item ${count}`)
  }
}

/** Checks each value from `readJsonValues` against a schema, and yields those that pass. */
export function* readItems<Schema extends z.ZodType>(
  schema: Schema,
  items: Iterable<Item | Error>,
): Generator<Decoded<z.output<Schema>>> {
  for (const item of items) {
    yield item instanceof Error
      ? item
      : attempt(
          (value) => validate(schema, value),
          item.value,
          () => item.name,
        )
  }
}

function attempt<Raw, Event>(
  read: (item: Raw) => Event,
  item: Raw,
  name: () => string | undefined,
): Event | Error {
  try {
    return read(item)
  } catch (error) {
    return itemError(name(), error)
  }
}

function idOf(item: unknown): string | undefined {
  const id = (item as { id?: unknown } | null)?.id
  return typeof id === 'string' ? `item ${id.slice(0, 80)}` : undefined
}
