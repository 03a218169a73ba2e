import { and, or, type Truth } from '../runtime/truth.js';
import type { Outcome } from './condition-result.js';

/** How much of an evaluation to keep. */
export interface Notes {
  /** Keep what holds too, and go on when the result is already known. */
  readonly thorough: boolean;
  /** Outcomes that may still be kept. */
  room: number;
}

/** Reasons worth giving when every alternative failed. */
const ALTERNATIVES_KEPT = 3;
const PASSING_ELEMENTS_KEPT = 20;
const ELEMENTS_KEPT = 100;

/** Combines the results of a condition's children, and decides which outcomes to keep. */
export class Fold {
  result: Truth;
  omitted = 0;
  readonly children: Outcome[] | undefined;
  private readonly roomBefore: number;
  private kept = 0;

  /** `ofPayload`: the sender decides how many children there are. */
  constructor(
    readonly needsAll: boolean,
    private readonly ofPayload: boolean,
    private readonly notes: Notes,
    recording: boolean,
  ) {
    this.result = needsAll;
    this.children = recording ? [] : undefined;
    this.roomBefore = notes.room;
    if (recording && !needsAll && !notes.thorough) notes.room = ALTERNATIVES_KEPT;
  }

  /** Where the next child leaves its outcome, if that is wanted. */
  get into(): Outcome[] | undefined {
    const { thorough, room } = this.notes;
    const wanted = thorough ? !this.ofPayload || (room > 0 && this.kept < ELEMENTS_KEPT) : room > 0;
    return wanted ? this.children : undefined;
  }

  /** Takes a child's result, and says whether to stop. */
  add(result: Truth): boolean {
    this.result = this.needsAll ? and(this.result, result) : or(this.result, result);
    const decided = this.result === !this.needsAll;
    if (!this.children) return decided;
    if (!this.notes.thorough) return decided && (!this.needsAll || this.notes.room <= 0);

    if (this.ofPayload && this.kept >= PASSING_ELEMENTS_KEPT && result === this.needsAll) {
      this.children.length = this.kept;
    }
    if (this.children.length === this.kept) this.omitted++;
    else if (this.ofPayload) this.notes.room--;
    this.kept = this.children.length;
    return false;
  }

  /** Failed alternatives make one violation between them. */
  close(): void {
    if (!this.children || this.needsAll || this.notes.thorough) return;
    this.notes.room = this.roomBefore - (this.result === true ? 0 : 1);
  }
}
