/** The key and the label of each setting of the Theme unit. `--set` takes either, beside a unit's own. */
export const THEME_KEYS = {
  scheme: ['Color Schemes', 'Scheme'],
  pattern: ['Pattern', 'Pattern'],
  wallpaper: ['Wallpaper', 'Wallpaper'],
} as const;
