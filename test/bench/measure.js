/** Takes one measure in a fresh process: `measure.js FILE.NAME JSON`. It prints the result as JSON. */
const [file, name] = process.argv[2].split('.')
const { default: measures } = await import(`./measures/${file}.js`)
console.log(JSON.stringify(await measures[name](JSON.parse(process.argv[3]))))
process.exit()
