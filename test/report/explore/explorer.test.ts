import { expect, test } from 'vitest';
import { createExplorer } from '../../../src/report/explore/create-explorer.js';
import { editedProject } from '../../../src/report/explore/explorer.js';
import { createScene } from '../../../src/report/explore/scene.js';
import { loadText, oneZoneText } from '../../support/projects.js';

async function edit(text: string, name: string, value: number) {
  const explorer = createExplorer(await loadText(text));
  const edited = editedProject(
    explorer,
    explorer.controls.map((control) => (control.names.includes(name) ? value : control.value)),
  );
  return { edited, parameters: (await loadText(edited)).parameters };
}

test('an edit changes one number and keeps comments, Windows line ends and unrelated anchors', async () => {
  const outputs =
    'outputs: # γ rays\n  lightcurves: [{ name: a, at: 1 keV, times: &t [1] }, { name: b, at: 2 keV, times: *t }]\n';
  const text = `# Mrk 421 ☄\n${oneZoneText(outputs)}`.replaceAll('\n', '\r\n');
  const { edited } = await edit(text, 'L_inj', 2e39);
  expect(edited.replaceAll('\r', '')).toBe(text.replaceAll('\r', '').replace('1e+40', '2.0e+39'));
});

test('a number under an anchor changes alone', async () => {
  const text = oneZoneText('  duration: *stop\n').replace('TStop_Inj: ', 'TStop_Inj: &stop ');
  expect((await edit(text, 'TStop_Inj', 1000)).parameters).toMatchObject({ TStop_Inj: 1000, duration: 5e5 });
  expect((await edit(text, 'duration', 7e5)).parameters).toMatchObject({ TStop_Inj: 5e5, duration: 7e5 });
});

test('every slider holds its value, ties have none, and no path of this machine goes into the page', async () => {
  const project = await loadText(
    oneZoneText('  TStart_Inj: 0\n  T_esc_rad: 2 * p\n  t0: 60000\n  Esc_Index_rad: -0.5\n'),
  );
  const explorer = createExplorer(project);
  expect(explorer.controls).toHaveLength(12);
  for (const { value, slider } of explorer.controls) {
    expect(slider.min <= value && value <= slider.max && slider.min < slider.max).toBe(true);
  }
  expect(JSON.stringify(explorer)).not.toContain(project.origin.path);
});

test('without data the explorer shows the model alone', async () => {
  const explorer = createExplorer(await loadText(oneZoneText()));
  const peak = (factor: number) => {
    const scene = createScene(
      explorer,
      explorer.controls.map(({ names, value }) => (names[0] === 'L_inj' ? factor * value : value)),
    );
    return Math.max(...scene.sed(scene.start).stacks[0].panels[0].marks.find(({ name }) => name === 'Synchrotron').y);
  };
  expect(peak(2) / peak(1)).toBeCloseTo(2, 2);
});

test.each([
  ['injection_profile.z2', ''],
  [
    'b.injection_profile.z2',
    'flares: [{ name: a, parameters: { t0: 60000 } }, { name: b, parameters: { t0: 60001 } }]',
  ],
])('%s has a slider though the file does not name it, and stays free once edited', async (name, flares) => {
  const text = `# kept\n${oneZoneText(flares).replace('zones: 1', 'zones: 1, injection_profile: { shape: spline, knots: 4 }')}`;
  const { edited } = await edit(text, name, 0.7);
  const byName = ({ free }) => Object.fromEntries(free.map((parameter) => [parameter.name, parameter]));
  const [before, after] = [byName(await loadText(text)), byName(await loadText(edited))];
  expect(after).toEqual({ ...before, [name]: { ...before[name], value: 0.7 } });
  expect(edited).toContain('# kept');
});
