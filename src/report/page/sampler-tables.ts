// How a posterior was sampled.
import type { SampleResult } from '../../fit/results.js';
import { percent } from '../digits.js';
import type { Table } from './page.js';

export function samplerTables({ moves, discarded, tails }: SampleResult): Table[] {
  return [
    {
      title: 'Moves of the sampler',
      header: ['Move', 'Calls', 'Accepted', 'Share of the work'],
      rows: moves.map(({ name, calls, acceptance, share }) => [
        name,
        String(calls),
        percent(acceptance),
        percent(share),
      ]),
      caption: 'While the kept draws were made.',
      folded: true,
    },
    {
      title: 'Discarded draws',
      header: ['Reason', 'Draws', 'Divergences'],
      rows: discarded.map(({ reason, draws, divergences }) => [reason, String(draws), String(divergences)]),
      folded: true,
    },
    {
      title: 'Test of the tails',
      header: ['Quantity', 'Tail', 'Missing', 'Outcome'],
      rows: tails.map(({ name, side, missing, outcome }) => [
        name,
        side,
        outcome === 'untested' || missing === null ? '–' : percent(missing, 1),
        outcome,
      ]),
      caption:
        'Missing is an estimate of the share of the posterior that the draws lack in that tail. It is made where the draws end steeply or move slowly.',
      folded: tails.every(({ outcome }) => outcome === 'passed'),
    },
  ];
}
