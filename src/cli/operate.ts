import { once } from 'node:events'
import { Engine, type EngineHooks } from '../runtime/engine.ts'
import type { RuntimeOptions } from '../runtime/runtime.ts'
import type { ServeOptions } from '../server/serve.ts'
import type { Output } from './output.ts'

export interface Operation {
  options: RuntimeOptions
  hooks?: EngineHooks
  output: Output
  server: ServeOptions | undefined
  inspect: boolean | undefined
  /** Runs once all has started, and ends the operation. By default it waits for Ctrl-C, which aborts the signal. */
  during?: (signal: AbortSignal, runtime: Engine) => Promise<void>
}

/** Runs a runtime with its server and inspector, and takes all down again. */
export async function operate({
  options,
  hooks,
  output,
  server,
  inspect,
  during,
}: Operation): Promise<void> {
  const interruption = new AbortController()
  const { signal } = interruption
  let interruptedAt: number | undefined
  const interrupt = (): void => {
    // A wrapper may pass on a signal that its whole group was sent. A later one means "at once".
    interruptedAt ??= performance.now()
    if (performance.now() - interruptedAt > 1_000) process.exit(1)
    interruption.abort()
  }
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt)
  const undo: (() => unknown)[] = []
  let chartsUrl: string | undefined
  try {
    const inspector = inspect
      ? await (
          await import('../inspect/relay.ts')
        ).startInspector({ dashboardUrl: () => chartsUrl })
      : undefined
    undo.push(() => inspector?.close())
    const runtime = new Engine(
      { ...options, signal, logger: output.logger, inspect: inspector?.inspect },
      hooks,
    )
    // An outside extension's forgotten promise must not cost the other sources their process.
    process.on('unhandledRejection', (error) => runtime.fail('process', error))
    const served = server && (await (await import('../server/serve.ts')).serve(runtime, server))
    undo.push(() => served?.close())
    const [source] = options.sources ?? []
    chartsUrl = served && served.url + (source ? `#chart=${encodeURIComponent(source.id)}` : '')

    undo.push(output.follow(runtime), () => runtime.stop())
    await runtime.start()
    if (served) output.announce('Dashboard', served.url)
    if (inspector) output.announce('Inspector', inspector.url)
    await (during ? during(signal, runtime) : aborted(signal))
  } catch (error) {
    if (!signal.aborted) throw error
  } finally {
    for (const step of undo.reverse()) await step()
  }
}

export async function aborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort')
}
