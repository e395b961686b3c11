/** A time with its unit, such as "200ms" or "1m30s". */
export type Duration = string;

/** One argument. An array is joined with commas, as a group of nodes is. */
export type Word = string | number | bigint | readonly (string | number)[];

/** One value or several. An object gives name=value for each entry. */
export type Repeated = string | number | readonly Word[] | Readonly<Record<string, Word>>;
