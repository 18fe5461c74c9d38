// Why a connection failed, and what to do about it.

export const SILENT_PEER = 'it accepts connections but does not answer';
export const CLOSED_AT_ONCE = 'it closed the connection before greeting';
export const NO_ROUTE = 'no packet comes back';

/** The flags of the link that failed. */
export interface LinkFlags {
  address: string;
  authority: string;
}

const REMEDIES: [cause: RegExp, remedy: (flags: LinkFlags) => string][] = [
  [
    /ENOTFOUND|EAI_AGAIN|EAI_FAIL|Name resolution failed/,
    ({ address }) => `check the name in ${address}, and DNS`,
  ],
  [/expired|not yet valid/, () => "renew its certificate, or correct this machine's clock"],
  [
    /altnames|does not match|cert's/,
    ({ address }) => `use a name from its certificate in ${address}, or issue one for this name`,
  ],
  [
    /certificate/i,
    ({ authority }) => `give the authority that signed its certificate with ${authority}`,
  ],
  [
    /ECONNREFUSED|CONNECTION_REFUSED/,
    ({ address }) => `check ${address}, that it is running, and that it listens on that address`,
  ],
  [
    new RegExp(`${NO_ROUTE}|ETIMEDOUT|E(?:HOST|NET)UNREACH`),
    ({ address }) => `check ${address}, the route and any firewall`,
  ],
  [
    new RegExp(SILENT_PEER),
    ({ address }) => `check that it is not frozen, and that ${address} has the right port`,
  ],
  [
    new RegExp(CLOSED_AT_ONCE),
    () => 'check that a server is running behind any proxy or forwarded port',
  ],
  [/no coordinator leads/, () => "one should within seconds; otherwise see the coordinators' logs"],
  [/Authori[sz]ation|Authentication/i, () => 'check the credentials'],
];

/** Gives "CAUSE; REMEDY", the same for as long as the cause is. */
export function explainFailure(details: string, flags: LinkFlags): string {
  const cause = details
    .replace(/^.*Last error: (?:Error(?: \[\w+\])?: )?/s, '')
    .replace(/\.? Resolution note:.*$/s, '')
    .replace(/ \(\d{4}-\d\d-\d\dT[\d:.]+Z\)/, '')
    .replace(/^\w+:error:\w+:SSL routines:\w*:([^:]+):.*/s, 'TLS failed: $1')
    .trim();
  const remedy = REMEDIES.find(([pattern]) => pattern.test(cause))?.[1](flags);
  return `${cause}; ${remedy ?? `check ${flags.address}, and that both sides use TLS (${flags.authority}) or neither does`}`;
}
