// The sender decides how long a list is, so only a bounded part of an evaluation is recorded.

import { and, or, type Truth } from '../../base/runtime/truth.js';
import type { ConditionResult } from './condition-result.js';

/** How much of an evaluation to keep. */
export interface Recording {
  /** Keep what holds too, and go on when the result is already known. */
  readonly thorough: boolean;
  /** Results that may still be kept. */
  room: number;
}

/** Reasons worth giving when every alternative failed. */
const ALTERNATIVES_KEPT = 3;
const PASSING_ELEMENTS_KEPT = 20;
const ELEMENTS_KEPT = 100;

/** Combines the results of a condition's children, and decides which results to keep. */
export class Fold {
  truth: Truth;
  omitted = 0;
  readonly children: ConditionResult[] | undefined;
  private readonly roomBefore: number;
  private kept = 0;

  /** `ofPayload`: the sender decides how many children there are. */
  constructor(
    readonly needsAll: boolean,
    private readonly ofPayload: boolean,
    private readonly recording: Recording,
    keeps: boolean,
  ) {
    this.truth = needsAll;
    this.children = keeps ? [] : undefined;
    this.roomBefore = recording.room;
    if (keeps && !needsAll && !recording.thorough) recording.room = ALTERNATIVES_KEPT;
  }

  /** Where the next child leaves its result, if that is wanted. */
  get into(): ConditionResult[] | undefined {
    const { thorough, room } = this.recording;
    const wanted = thorough ? !this.ofPayload || (room > 0 && this.kept < ELEMENTS_KEPT) : room > 0;
    return wanted ? this.children : undefined;
  }

  /** Takes a child's result, and says whether to stop. */
  add(truth: Truth): boolean {
    this.truth = this.needsAll ? and(this.truth, truth) : or(this.truth, truth);
    const decided = this.truth === !this.needsAll;
    if (!this.children) return decided;
    if (!this.recording.thorough) return decided && (!this.needsAll || this.recording.room <= 0);

    if (this.ofPayload && this.kept >= PASSING_ELEMENTS_KEPT && truth === this.needsAll) {
      this.children.length = this.kept;
    }
    if (this.children.length === this.kept) this.omitted++;
    else if (this.ofPayload) this.recording.room--;
    this.kept = this.children.length;
    return false;
  }

  /** Failed alternatives make one violation between them. */
  close(): void {
    if (!this.children || this.needsAll || this.recording.thorough) return;
    this.recording.room = this.roomBefore - (this.truth === true ? 0 : 1);
  }
}
