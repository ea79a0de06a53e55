import { animations, CARTOON_LOAD, intermission } from './intermission/engine.js';

export default intermission({
  name: 'INTOBILL',
  fullname: "Opus 'n Bill Brain Saver",
  prefix: 'OB-',
  sound: true,
  delay: CARTOON_LOAD,
  modules: animations({
    Basselope: 'BASSELOP.ASA',
    'Brief Insights': 'MALELAM.ASA',
    Bungee: 'BUNGEE.ASA',
    'Death Toasters': 'DTOAST.ASA',
    'Fish Bowl': 'BILLFISH.ASA',
    'Full Moon': 'OPUSMESS.ASA',
    'Microboost 10,000': 'MICROIBM.ASA',
    'Night Cat': 'NIGHTCAT.ASA',
    'Opus Clock': 'OPUSCLOK.IMQ',
    Penguins: 'PENGUIN.ASA',
    'Puddy Passion': 'PUDDYLUV.ASA',
    'Quality Time': 'OPUSBATH.ASA',
    'Silicone Bill': 'SILIBILL.ASA',
    Swinger: 'SWINGER.ASA',
    'System Bugs': 'BUGS.ASA',
    Velociraptor: 'VELOC.ASA',
    // Microboost's joke is a series of error boxes.
  }).map((module) => (module.file === 'MICROIBM.ASA' ? { ...module, normal: { box: true } } : module)),
});
