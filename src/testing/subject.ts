import { ClientError } from '../../actors/errors.ts'
import { defineExtension, type Extension, type Source } from '../../extensions/sdk/extension.ts'

/** What `defineExtension` returns, or what it takes. */
export type Subject = { readonly extension: { id: string } } | { id: string }

/** A message as the feed sends it. Anything but text and bytes is sent as JSON. */
export type Sample = string | Uint8Array | object

/** The source's options, or a function from the fake feed's URL to them. By default `{ url }`. */
export type SourceOptions = Record<string, unknown> | ((url: string) => Record<string, unknown>)

export function bytesOf(sample: Sample): Uint8Array {
  if (sample instanceof Uint8Array) return sample
  return Buffer.from(typeof sample === 'string' ? sample : JSON.stringify(sample))
}

/** Makes a source that is aimed at `url`, and never at the extension's real feed. */
export function sourceAt(subject: Subject, url: string, options: SourceOptions = {}): Source {
  const extension = ((subject as { extension?: unknown } | undefined)?.extension ??
    subject) as Extension
  const factory = defineExtension(extension)
  if (typeof options === 'function') return factory(options(url))
  if (extension.options?.shape.url) return factory({ ...options, url })
  throw new ClientError(
    `${extension.id} has no option "url"; give options as a function, like (url) => ({ feed: url })`,
  )
}
