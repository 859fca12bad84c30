import { loose, validate, z, type AreaScheme } from '../../sdk/index.ts'

const point = z.object({
  properties: z.object({
    forecastZone: loose.text(),
    county: loose.text(),
    fireWeatherZone: loose.text(),
  }),
})

/** The NWS tells the zones of a point, each as a URL that ends in its code. */
const lookup: AreaScheme['lookup'] = {
  url: ({ lat, lon }) => `https://api.weather.gov/points/${+lat.toFixed(4)},${+lon.toFixed(4)}`,
  codes(answer) {
    const urls = Object.values(validate(point, answer).properties)
    const codes = urls.flatMap((url) => /[A-Z]{2}[CZ]\d{3}$/.exec(url ?? '') ?? [])
    return [...new Set(codes)].map((code) => `UGC:${code}`)
  },
}

export function ugcScheme(isLive: boolean, otherCountries: string[] = []): AreaScheme {
  const countries = ['US', 'AS', 'GU', 'MP', 'PR', 'VI', ...otherCountries]
  return { scheme: 'UGC', countries, ...(isLive && { lookup }) }
}
