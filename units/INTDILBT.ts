import { animations, CARTOON_LOAD, intermission } from './intermission/engine.js';

export default intermission({
  name: 'INTDILBT',
  fullname: 'Dilbert Screensaver Collection',
  prefix: 'DB-',
  sound: true,
  delay: CARTOON_LOAD,
  modules: animations(
    {
      'Artist Doodles': 'DRAW.ASA',
      'Best Of Dilbert': 'DB-BEST.IMQ',
      'Bob Gives Wedgies': 'WEDGIES.ASA',
      'Budget Woes': 'DIL-WHAK.IMQ',
      'Conference Room of Horrors': 'CONOFHO.ASA',
      Cyberspace: 'CYBER.ASA',
      'Dilbert Presents': 'PRESENT.ASA',
      'Dilbert at Work': 'ATWORK.ASA',
      'Happy Ratbert': 'OPTI.ASA',
      'Mad Shredder': 'SHRED.ASA',
      'Necktie Clock': 'DB-CLOCK.IMQ',
      'Out to Lunch': 'LUNCH.ASA',
      'Saint Dogbert': 'STDOGB.ASA',
      'Secretary with a Crossbow': 'SWCROSS.ASA',
      'Thor Dog of Thunder': 'THOR.ASA',
      'Whack a Lawyer': 'LAWYER.ASA',
    },
    ['Best Of Dilbert', 'Budget Woes', 'Necktie Clock'],
  ),
});
