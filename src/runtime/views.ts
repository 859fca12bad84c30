export * from '../query/views.ts'
