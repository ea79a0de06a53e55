import { setKeys } from 'dotscr';
import { checkbox, gauge, menu, MUSIC_ALWAYS, NONE, slider, SOUND_ON } from './after-dark/controls.js';
import { afterDark3 } from './after-dark/version-3.js';

export default afterDark3({
  name: 'AD30TWST',
  fullname: 'After Dark: Totally Twisted',
  payload: ['AD30TWST.zip'],
  extras: { windows: ['MSACM.INI', 'SYSTEM/MSACM.DLL', 'SYSTEM/MSACM.DRV', 'SYSTEM/MSADPCM.ACM'] },
  sensitive: true,
  // Its sounds are compressed, and its payload includes the decoder.
  files: () => ({
    'WINDOWS/SYSTEM.INI': setKeys('drivers', { WaveMapper: 'msacm.drv', 'MSACM.msadpcm': 'msadpcm.acm' }),
  }),
  modules: [
    {
      name: 'Bungee Roulette',
      file: 'TWISTED/BUNGEE.AD',
      sound: true,
      controls: [
        menu('Jumper', ['Daredevil', 'Half Daredevil', 'Cow', 'Fish', 'Half Fish', 'Random']),
        slider('Jumps', { One: 0, Few: 20, Many: 40, Droves: 60, 'Whole Bunches': 80, Hundreds: 100 }),
        slider('Equipment', { Safe: 0, Reliable: 20, Used: 40, 'So - So': 60, Purfikt: 80 }),
      ],
    },
    {
      name: 'Chameleon',
      file: 'TWISTED/CHAM.AD',
      loading: 2300,
      sound: true,
      controls: [
        slider('Quantity', { Few: 0, Some: 20, More: 40, 'Some More': 60, Lots: 80 }),
        slider('Zest', { Laconic: 0, Perky: 40, Frisky: 60, Hyper: 80 }),
        slider('Vomiter', {
          None: 0,
          'Upset Tummy': 20,
          Nauseous: 40,
          Sick: 60,
          Poisoned: 80,
          Vomitorium: 100,
        }),
      ],
    },
    {
      name: 'ComingSoon!',
      file: 'TWISTED/CS.AD',
      // Its mock advertisements joke about shooting doctors and about snuff films, and no setting leaves one out.
      ownerOnly: true,
      sound: true,
      controls: [
        slider('Pace', { Pokey: 0, Mellow: 20, Brisk: 40, Quick: 60, Fast: 80 }),
        menu('Show', ['Random', 'In Order']),
        NONE,
        MUSIC_ALWAYS,
      ],
    },
    {
      name: 'Flying Toilets',
      file: 'TWISTED/TOILET.AD',
      sound: true,
      controls: [
        slider('Crowd', { Few: 0, More: 20, 'Lots More': 40, 'Not Pretty': 60, 'Phew!': 80 }),
        menu('Paper', ['White', 'Pastel', 'Cow Print', 'Random']),
        menu('Occupant', ['Nobody', "Dumpin' Dan", 'Bessie', 'Aaron', 'Random']),
        SOUND_ON,
      ],
    },
    {
      name: 'FrankenScreen',
      file: 'TWISTED/FRANKEN.AD',
      loading: 900,
      sound: true,
      controls: [
        menu('Coherence', ['Humanoid', 'Disfigured', 'Mutated', 'Horrific', 'Hellspawned']),
        slider('Blemishes', { 'Pretty Boy': 0, Teenager: 20, Craterface: 40, Disfigured: 60, Scarface: 80 }),
        slider('Lifespan', { Brief: 0, Short: 20, Medium: 40, Lengthy: 60, Interminable: 80 }),
        MUSIC_ALWAYS,
      ],
    },
    {
      name: 'Message Mayhem',
      file: 'TWISTED/MESSYGES.AD',
      // On the bathroom wall it writes very quickly, and then waits half a minute or more.
      normal: { still: true },
      sound: true,
      controls: [
        slider('Duration', { short: 0, medium: 34, long: 67 }),
        menu('Style', ['Aortal Squirt', 'Bathroom Wall', 'Random']),
        menu(
          'Message',
          [
            'Custom',
            'Out to Lunch',
            'Gone for Day',
            'Passed Out',
            'For the money..',
            'REDRUM',
            "My child's...",
            'The End is Nigh',
            'We begin bomb..',
            'Toaster Lovers.',
            'American by...',
            'Random',
          ],
          // One announces a bombing and one spells murder. Random may be either, and Custom may be anything.
          { ownerOnly: ['We begin bomb..', 'REDRUM', 'Random', 'Custom'] },
        ),
      ],
    },
    {
      name: "Mike's So-called Life",
      file: 'TWISTED/MIKES.AD',
      sound: true,
      controls: [gauge('Activity Level', 0, 100)],
    },
    {
      name: 'Mime Hunt',
      file: 'TWISTED/MIMEHUNT.AD',
      sound: true,
      controls: [
        slider('Mimes', { One: 0, Few: 10, More: 40, 'Even More': 70, Lots: 90 }),
        menu('Weapon', ['Shotgun', 'Bazooka', 'MimeSlayer', 'Random']),
        menu('CyberMood', ['Benevolent', 'Bored', 'Postal', 'Sadistic', 'Manic']),
        MUSIC_ALWAYS,
      ],
    },
    {
      name: "Mowin' Boris",
      file: 'TWISTED/MBORIS.AD',
      sound: true,
      controls: [
        slider('Mower Speed', { Sluggish: 0, Normal: 25, Hurried: 50, Manic: 75 }),
        slider('Cats', { '1': 0, '2': 17, '3': 34, '4': 50, '5': 67, '6': 84 }),
        slider('Revenge', { Never: 0, Rare: 20, Sometimes: 40, Frequent: 60, Always: 80 }),
        SOUND_ON,
      ],
    },
    {
      name: 'Phlegm Boy',
      file: 'TWISTED/PHLEGM_B.AD',
      loading: 300,
      sound: true,
      controls: [
        slider('Behavior', {
          Pesky: 0,
          Unruly: 15,
          'Ill-Mannered': 30,
          Horrid: 45,
          Atrocious: 60,
          'Kill It!!!': 75,
        }),
        slider('Mess', {
          Unkempt: 0,
          Besmirched: 16,
          Disquieting: 32,
          Nauseous: 48,
          Disgusting: 64,
          'Art Form': 80,
          'Are You Crazy?!': 96,
        }),
      ],
    },
    {
      name: 'Shock Clocks',
      file: 'TWISTED/TCLOCKS.AD',
      sound: true,
      controls: [
        menu('Face', ['Father Time', 'Rotting Head', 'Shocked Monkey', 'Random']),
        slider('Drift Speed', { Still: 0, 'Very Slow': 20, Slow: 40, Moderate: 60, Fast: 80 }),
      ],
    },
    {
      name: 'Toxic Swamp',
      file: 'TWISTED/TOXIC.AD',
      sound: true,
      controls: [
        slider('Critters', { Depopulated: 0, Lonely: 20, Fruitful: 40, Swarming: 60, Festering: 80 }),
        slider(
          'Lung Capacity',
          { Thimble: 0, Cup: 20, Quart: 40, Gallon: 60, Barrel: 80 },
          { when: { FishOnly: 'Off' } },
        ),
        checkbox('Fish Only'),
      ],
    },
    { name: 'Voyeur', file: 'TWISTED/VOYEUR.AD', loading: 800, sound: true },
  ],
});
