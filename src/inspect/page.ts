/** The page in the user's browser. It frames the inspector, and passes the relay's events on to it. */
export function pageHtml(inspector: URL, dashboard: URL | undefined): string {
  const charts = dashboard
    ? `<a href="${dashboard.href.replaceAll('&', '&amp;').replaceAll('"', '%22')}">The dashboard</a> draws each source's chart with its live state, and needs no internet.`
    : "The dashboard draws each source's chart with its live state, and needs no internet: run with --port."
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>Tremorline inspector</title>
<link rel="icon" href="data:,">
<style>
  body { margin: 0; height: 100vh; display: grid; grid-template-rows: auto auto 1fr; font: 14px system-ui }
  p { margin: 0; padding: 0.4em 1em; background: #1b2330; color: white }
  a { color: inherit }
  iframe { grid-row: 3; width: 100%; height: 100%; border: 0 }
</style>
<p role="status">Loading the Stately inspector from ${inspector.host}.</p>
<p id="charts" hidden>${charts}</p>
<iframe title="Stately inspector"></iframe>
<script src="page.js"></script>
`
}

export function pageScript(inspector: URL): string {
  return `const { href, origin } = new URL(${JSON.stringify(inspector.href)})
const frame = document.querySelector('iframe')
const notice = document.querySelector('p')
const charts = document.querySelector('#charts')
let events

// A frame from another origin does not say that it has failed, so its silence is the only sign.
function giveUp() {
  if (events) return
  notice.textContent = 'The Stately inspector could not be loaded from ' + origin + '.'
  charts.hidden = false
}
setTimeout(giveUp, 10000)
frame.addEventListener('load', () => setTimeout(giveUp, 2000))

addEventListener('message', ({ source, origin: from, data }) => {
  if (source !== frame.contentWindow || from !== origin) return
  if (data?.type !== '@statelyai.connected') return
  charts.hidden = true
  events?.close()
  events = new EventSource('events')
  let opened = false
  events.onopen = () => {
    // The actors are sent anew, and the inspector has no way to forget those that it has.
    if (opened) location.reload()
    opened = true
    notice.textContent = 'Live'
  }
  events.onerror = () => (notice.textContent = 'Not connected to the runtime. Retrying.')
  events.onmessage = (event) => source.postMessage(JSON.parse(event.data), origin)
})
frame.src = href
`
}
