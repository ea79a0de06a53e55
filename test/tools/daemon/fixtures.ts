export const X_MENTIONS = { DOTSCR_DAEMON_X_MENTIONS: 'yes' };
