// Loaded into the command before its own code: moves its calendar by SHIFT_CLOCK_MS.
const shift = Number(process.env.SHIFT_CLOCK_MS);
const now = Date.now;

Date.now = () => now() + shift;
globalThis.Date = new Proxy(Date, {
  construct: (target, args, as) => Reflect.construct(target, args.length > 0 ? args : [Date.now()], as),
});
