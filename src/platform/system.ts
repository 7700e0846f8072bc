export const isWindows = process.platform === 'win32';
export const isMacOs = process.platform === 'darwin';

/** What asks a command to stop. On Windows: Ctrl-C, Ctrl-Break and closing the window. */
export const STOP_SIGNALS = ['SIGINT', isWindows ? 'SIGBREAK' : 'SIGTERM', 'SIGHUP'] as const;
