import { z } from 'zod'
import { version } from '../package.ts'
import type { Route } from './route.ts'
import { schemas } from './schemas.ts'

const uri = (name: string): string => `#/components/schemas/${name}`

/** Describes the routes in OpenAPI 3.1, whose schemas are plain JSON Schema. */
export function openApiDocument(routes: readonly Route[], basePath: string): object {
  const registry = z.registry<{ id: string }>()
  for (const [id, schema] of Object.entries(schemas)) registry.add(schema, { id })
  // As input, a schema allows further members, which later releases may add.
  const converted = z.toJSONSchema(registry, { uri, io: 'input', unrepresentable: 'any' }).schemas
  const components = Object.entries(converted).map(([name, schema]) => [name, bare(schema)])
  return {
    openapi: '3.1.0',
    info: { title: 'Tremorline', version },
    servers: [{ url: basePath || '/' }],
    paths: Object.fromEntries(
      routes.map((route) => [route.path, { [route.method ?? 'get']: operationOf(route) }]),
    ),
    components: {
      schemas: Object.fromEntries(components),
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
    },
  }
}

function operationOf({ name, summary, path, access, query, type, schema }: Route): object {
  const inPath = path.includes('{id}')
    ? [{ name: 'id', in: 'path', required: true, schema: { type: 'string' } }]
    : []
  const inQuery = Object.entries(query?.shape ?? {}).map(([field, value]) => ({
    name: field,
    in: 'query',
    explode: false,
    schema: bare(z.toJSONSchema(value as z.ZodType)),
  }))
  const problem = { 'application/problem+json': { schema: { $ref: uri('Problem') } } }
  return {
    operationId: name,
    summary,
    parameters: [...inPath, ...inQuery],
    security: access === 'open' ? [] : [{}, { token: [] }],
    responses: {
      200: {
        description: summary,
        content: { [type ?? 'application/json']: schema ? { schema: { $ref: uri(schema) } } : {} },
      },
      default: { description: 'An error', content: problem },
    },
  }
}

function bare(schema: object): object {
  return { ...schema, $schema: undefined, $id: undefined }
}
