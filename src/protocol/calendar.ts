/** What ties simulated time to dates. Models count seconds all the same. */
export interface Calendar {
  /** The moment that is simulated time 0, in ISO 8601: 2025-06-21T00:00:00+02:00. It has no offset if none is known. */
  start?: string;
  /** A name such as Europe/Paris, or an offset such as UTC+1. */
  timeZone?: string;
}

/** Where a model's dated input begins. */
export interface FirstDate {
  /** In the form of a calendar's `start`. */
  date: string;
  /** The input fits any year, as typical weather does, so it gives way to inputs with real dates. */
  isTypicalYear?: boolean;
}
