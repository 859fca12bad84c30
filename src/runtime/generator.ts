export * from '../reports/generator.ts'
