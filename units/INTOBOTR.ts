import { animations, CARTOON_LOAD, intermission } from './intermission/engine.js';

export default intermission({
  name: 'INTOBOTR',
  fullname: "Opus 'n Bill: On the Road Again!",
  prefix: 'OB-',
  sound: true,
  delay: CARTOON_LOAD,
  modules: animations(
    {
      Ants: 'ANTS.ASA',
      'Buttheaded Bill': 'BUTTHEAD.ASA',
      'Dancing Opus': 'SINGIN2.ASA',
      Hairball: 'HAIRBALL.ASA',
      'Information Highway': 'INFOHWY.ASA',
      'Midnight Whispers': 'MIDNITCC.ASA',
      'Opus Flies': 'OPUSFLY2.ASA',
      'Opus Trek': 'OPUSTREK.IMX',
      'Opus in Space': 'OB-SPACE.IMQ',
      'Opus of the Jungle': 'JUNGLE.ASA',
      'Pistachio Tester': 'PISTACH4.ASA',
      'Rat Race': 'RATRACE2.ASA',
      Skating: 'OB-SKATE.IMQ',
      'Tax This': 'TAXTHIS.ASA',
      'The Butt Boys': 'BUTTWIPE.IMQ',
      'Uneasy Riders': 'UNRIDER.ASA',
    },
    ['Skating', 'The Butt Boys'],
  ),
});
