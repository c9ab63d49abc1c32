// Writes the project file's JSON Schema, for editors, from the schema that checks projects.
import { writeFileSync } from 'node:fs';
import { z } from 'zod';
import { ALIASES, describeRange, MODEL_PARAMETERS } from '../dist/project/file/names.js';
import { parameter, parameters, projectSchema } from '../dist/project/file/schema.js';

z.globalRegistry.add(parameter, { id: 'parameter' });
z.globalRegistry.add(parameters, { id: 'parameters' });
const schema = z.toJSONSchema(projectSchema, { target: 'draft-7' });

const { properties } = schema.definitions.parameters;
for (const name of Object.keys(properties)) {
  const info = MODEL_PARAMETERS.get(ALIASES.get(name) ?? name);
  const description = info
    ? `${info.meaning}${info.unit ? ` (${info.unit})` : ''}: ${describeRange(info)}`
    : "one of JetSeT's grid settings, which has no effect here";
  // Draft 7 ignores whatever stands beside a $ref.
  properties[name] = { description, allOf: [{ $ref: '#/definitions/parameter' }] };
}
writeFileSync('dist/project.schema.json', `${JSON.stringify({ title: 'A flarefit project', ...schema }, null, 1)}\n`);
