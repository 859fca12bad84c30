import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { dmdata, jma } from '../../extensions/index.ts'
import { corpusFiles, describeCorpus, replayCorpus } from '../support/corpus.js'
import { frame } from '../support/dmdata.js'
import { quakeReport, telegram, tsunamiLifting, tsunamiWarning } from '../support/jma.js'
import { property, replay } from '../support/replay.js'

const read = (...messages) => replay(messages.map((each) => [dmdata(), each]))
const contentOf = ({ reports }) =>
  reports.map(({ id: _id, source: _source, ...content }) => content)

test.each([
  ['in gzip', frame(quakeReport())],
  ['as text', frame('', { compression: null, encoding: 'utf-8', body: quakeReport() })],
  ['without a frame', quakeReport()],
])("a telegram %s gives the agency's own report", async (_, message) => {
  const own = contentOf(await replay([[jma(), quakeReport()]]))
  expect(own).toHaveLength(1)
  expect(contentOf(await read(message))).toEqual(own)
})

test("a lifting from the relay ends the warning from the agency's feed", async () => {
  const lifting = frame(tsunamiLifting({ sent: '2030-01-01T01:00:00Z' }))
  const { standing } = await replay([
    [jma(), tsunamiWarning()],
    [dmdata(), lifting],
  ])
  expect(standing).toMatchObject([{ lifted: true }])
})

test('control frames, line tests and bodies that are no XML are skipped quietly', async () => {
  const { reports, errors } = await read(
    { type: 'start' },
    { type: 'ping', pingId: 'a' },
    frame(telegram('緊急地震速報配信テスト', '')),
    frame('\u0000\u0001', { format: 'binary' }),
    frame('ZCZC', { format: 'a/n' }),
  )
  expect([reports, errors]).toEqual([[], []])
})

test('a frame that is marked as a test never passes for real', async () => {
  const { reports } = await read(frame(tsunamiWarning(), { head: { test: true } }))
  expect(reports).toMatchObject([{ status: 'test' }])
})

test.each([
  [() => ({ items: [] }), /not a DMDATA frame/],
  [() => frame('', { body: 'AAAA' }), /not valid gzip/],
  [() => frame(quakeReport(), { compression: 'zip' }), /otherwise than with gzip/],
  [
    () => frame('', { body: gzipSync(Buffer.alloc(17 << 20)).toString('base64') }),
    /over the limit/,
  ],
  [() => frame(quakeReport().slice(0, 300)), /not valid XML/],
  [() => frame('{"_schema":{"type":"tsunami-information"}}', { format: 'json' }), /"raw"/],
])('a bad frame is named with its cause, and costs only its line (%#)', async (bad, cause) => {
  const lines = [bad(), frame(tsunamiWarning())].map((each) => JSON.stringify(each))
  const { errors, reports } = await read(lines.join('\n'))
  expect(errors).toEqual([expect.stringMatching(cause)])
  expect(errors[0]).toContain('line 1')
  expect(reports).toMatchObject([{ state: 'ongoing' }])
})

describeCorpus('dmdata', () => {
  const replayFrames = (prefix) =>
    replayCorpus(
      corpusFiles('dmdata')
        .filter((file) => file.startsWith(`dmdata/${prefix}`))
        .map((file) => [dmdata(), file]),
    )

  // prettier-ignore
  test.each([
    ['xml-2023-01-17', { serial: 5, final: true }, '2023-01-17T07:38:43', '2023-01-17T07:37:55', [44, 142.4, 10, 4.1], '3'],
    ['json-2025-01-25', { serial: 4, final: true }, '2025-01-25T23:12:12', '2025-01-25T23:11:28', [34.9, 138.2, 30, 3.7], '2'],
    ['json-2026-03-11-aomori/01', { serial: 1 }, '2026-03-11T09:48:24', '2026-03-11T09:47:51', [41.5, 141.6, 130, 3.7], '2'],
    ['json-2026-03-11-aomori/03', { serial: 3, final: true }, '2026-03-11T09:48:56', '2026-03-11T09:47:51', [41.5, 141.7, 130, 3.7], '2'],
    ['json-2026-03-11-aomori/04', { serial: 1 }, '2026-03-11T09:51:00', '2026-03-11T09:47:00', [41.5, 141.7, 120, 3.9], '2'],
  ])('%s has the right values', async (file, revision, sent, time, [lat, lon, depthKm, magnitude], intensity) => {
    const [report] = (await replayFrames(`real/${file}`)).reports
    expect(report.issuedAt).toBe(`${sent}.000Z`)
    expect(report.revision).toEqual(revision)
    expect(report.hypocenter).toEqual({ catalog: 'jma', time: `${time}.000Z`, lat, lon, depthKm, magnitude })
    expect(property(report, 'intensity.jma').value).toBe(intensity)
  })

  test('every real frame is read, and the line test is no event', async () => {
    const { errors, groups } = await replayFrames('real/')
    expect(errors).toEqual([])
    expect(groups).toHaveLength(3)
  })

  test.each([
    ['bungo-eew', 'samples/2024-04-17-bungo-eew'],
    ['iwate', 'real/2021-02-19-iwate'],
    ['torishima-tsunami', 'real/2023-10-09-torishima-tsunami'],
    ['tsunami-drill', 'samples/2018-12-04-tsunami-drill'],
  ])('the frames of %s give the reports of their XML files', async (name, folder) => {
    const files = corpusFiles(`jma/${folder}`).filter((file) => !file.includes('VXSE44'))
    const own = contentOf(await replayCorpus(files.map((file) => [jma(), file])))
    expect(own.length).toBeGreaterThan(2)
    expect(contentOf(await replayFrames(`made-up/${name}.ndjson`))).toEqual(own)
  })
})
