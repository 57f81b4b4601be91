// The shapes of the service's JSON. While a field is being edited it may hold any text, which the service then judges.

/**
 * @typedef {number | string} Entered
 * @typedef {{id: string, quality?: Entered, group?: string, value?: Entered, continuation?: Entered | Entered[]}} Result
 * @typedef {Result & {bid: Entered, advertiser?: string, reserve?: Entered, duration?: Entered, weight?: Entered, slots?: Entered[], tags?: string[]}} Ad
 * @typedef {{above?: string, below?: string, from?: string, to?: string, factor: Entered}} Link
 * @typedef {{type?: string, window?: Entered, emptySlot?: string, matrix?: Entered[][], pairs?: Link[], groups?: Link[], sameGroup?: Entered, columns?: Entered, default?: Entered, adAboveResult?: Entered, resultAboveAd?: Entered, resultAboveResult?: Entered}} Model
 * @typedef {{id?: string, slots?: Entered | Entered[], ads: Ad[], organic?: Result[], rules?: object, model?: Model, calibrated?: boolean, modelHash?: string, slates?: object[], allocator?: string, pricing?: string}} Auction
 * @typedef {{slot: number, ad: string | null, organic?: string, clickRate?: number, price?: number}} Placement
 * @typedef {{slots: Placement[], welfare: number, revenue: number, pricing: string, score?: number, organicValueLost?: number, optimal: boolean, truthful: boolean, timedOut: boolean, explored?: boolean, warnings?: Fault[]}} Outcome
 * @typedef {{slot: number, above: string | null, below: string | null, factor: number}} SlotLink
 * @typedef {{slot: number, id: string, factor: number}} NeighbourEffect
 * @typedef {{outcome: Outcome, ads: AdExplanation[]}} Explanation
 * @typedef {{path: string, message: string}} Fault
 */

/**
 * @typedef {object} AdExplanation
 * @property {string} ad
 * @property {number} bid
 * @property {number} reserve
 * @property {number} quality
 * @property {number} [slot]
 * @property {number} [prominence]
 * @property {SlotLink[]} [links]
 * @property {NeighbourEffect[]} [neighbours]
 * @property {NeighbourEffect[]} [affects]
 * @property {number} [clickRate]
 * @property {number} [price]
 * @property {{slots: (string | null)[], welfare: number, score?: number}} [pivot]
 * @property {{kind: string, against: string[], text?: string}[]} reasons
 * @property {{bid: number | null, timedOut: boolean}} [threshold]
 */

export {};
