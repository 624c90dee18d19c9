// @medplum/core's validator, which knows R4 only. It speaks the lines that ../../stopwatch describes.
// It has no way to keep a parsed profile, so each call parses the profile again.

import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { indexStructureDefinitionBundle, validateResource } from '@medplum/core';
import { readJson } from '@medplum/definitions';

indexStructureDefinitionBundle(readJson('fhir/r4/profiles-types.json'));
indexStructureDefinitionBundle(readJson('fhir/r4/profiles-resources.json'));

const profiles = process.argv
  .slice(2)
  .flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)))
  .filter((file) => file.endsWith('.json'))
  .map((file) => JSON.parse(readFileSync(file, 'utf8')))
  .filter((definition) => definition.fhirVersion === '4.0.1');
indexStructureDefinitionBundle(profiles);

function errorsOf(resource, profile) {
  try {
    validateResource(JSON.parse(resource), { profile });
    return [];
  } catch (error) {
    return [error.message];
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  const { resource, profiles: [url], milliseconds } = JSON.parse(line);
  const profile = profiles.find((definition) => definition.url === url);
  const errors = errorsOf(resource, profile);
  const start = performance.now();
  let calls = 0;
  do {
    errorsOf(resource, profile);
    calls += 1;
  } while (performance.now() - start < milliseconds);
  const nanoseconds = ((performance.now() - start) * 1e6) / calls;
  console.log(JSON.stringify({ errors, nanoseconds }));
}
