import type { StudyDesign } from '@core/lab/studies/study-record';

/**
 * The bundled studies as projects of format 1 got them, so that a migration can tell whether one has
 * been edited. A report is recognized by its title, or by the digest of its first claim.
 */
export const FORMAT_1_STUDIES: readonly { title: string; claim: string; design: StudyDesign }[] = [
  {
    title: 'DRHP: reconfigurable planes',
    claim: '19d5996a6b',
    design: {
      systems: '97d49294ea',
      programs: 'f66434caf2',
      experiments: '894a43661a',
      charts: 'b4290952c2',
      claims: '71564912f5',
    },
  },
  {
    title: 'HTM: checkpoints in place of begin and commit',
    claim: 'd72346aa92',
    design: {
      systems: '8ea6220f38',
      programs: '2657b07467',
      experiments: '22035eccc1',
      charts: '8c7a8c3da6',
      claims: '9aa60782b2',
    },
  },
  {
    title: 'HTM: checkpoints before instructions that have conflicted',
    claim: '43d6dfb7d5',
    design: {
      systems: '98bccb3aff',
      programs: 'b84731c081',
      experiments: 'f001a31d02',
      charts: '555d19e0fa',
      claims: '767c303e25',
    },
  },
  {
    title: 'PEs on a two-level crossbar network',
    claim: '5e72935e4c',
    design: {
      systems: 'a731fc0182',
      programs: 'e93136a2df',
      experiments: '9c2c03fead',
      charts: '8845dd9246',
      claims: 'ceb61a03de',
    },
  },
  {
    title: 'Scaling of a matrix multiply',
    claim: 'ad59f572e7',
    design: {
      systems: '2809335a4c',
      programs: '0616d1faff',
      experiments: '2950bf62e5',
      charts: '902dd08bca',
      claims: '04424b3d4b',
    },
  },
  {
    title: 'specMEM: running past a barrier',
    claim: '4c98257fa7',
    design: {
      systems: 'f922396633',
      programs: '079a607028',
      experiments: '5623b412ef',
      charts: 'faf4e79be3',
      claims: '76256c51cf',
    },
  },
  {
    title: 'SPRCP: unrolling and double buffering',
    claim: '70673935ee',
    design: {
      systems: '6b139d2f25',
      programs: '06b370c4b4',
      experiments: 'c4fc1e816e',
      charts: '7944a7092f',
      claims: '614c5692be',
    },
  },
  {
    title: 'SPRCP: hardware threads against a core',
    claim: '38579338c5',
    design: {
      systems: '2507e26a15',
      programs: 'c65645b217',
      experiments: '233042c6eb',
      charts: 'c8caadd149',
      claims: '1d35035604',
    },
  },
  {
    title: 'TCSMII against flags in memory',
    claim: 'e62628cbe2',
    design: {
      systems: '753d78b556',
      programs: '797e434ea0',
      experiments: '1d2bf684fa',
      charts: '792377e783',
      claims: '4bfcc49b9e',
    },
  },
  {
    title: 'TSVM caches against a stand-alone store',
    claim: '64bc51135a',
    design: {
      systems: '6c0d2ff18d',
      programs: 'fdca18e5b3',
      experiments: '32631e14ee',
      charts: 'f9c5bf7d00',
      claims: '798a34830f',
    },
  },
];
