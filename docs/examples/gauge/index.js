import {
  defineExtension,
  httpPull,
  pullOptions,
  readItems,
  readJsonValues,
  readTime,
  z,
} from 'tremorline/extension'

const reading = z.object({ station: z.string(), time: z.string(), metres: z.number() })

export default defineExtension({
  id: 'gauge',
  options: z.object({ ...pullOptions, url: z.string(), floodMetres: z.number().default(3) }),
  messages: {
    en: { title: 'River level', level: 'Level' },
    ja: { title: '河川水位', level: '水位' },
  },
  worker: (options) => httpPull(options),
  decode: (bytes) => readItems(reading, readJsonValues(bytes)),
  generate: ({ station, time, metres }, { t, number, options }) => {
    const flooding = metres >= options.floodMetres
    const text = `${number(metres, 1)} m`
    return {
      title: t('title'),
      authority: 'River Board',
      hazard: 'flood',
      location: station,
      issuedAt: readTime(time),
      level: flooding ? 'warning' : 'statement',
      // Readings of one station revise each other, so a flood is in force until the next one.
      unitKeys: [{ type: 'gauge', id: station }],
      openEnded: flooding,
      properties: [{ type: 'level', label: t('level'), value: metres, text, severity: +flooding }],
    }
  },
})
