import type { Place } from './place.js';

/** Gives one object for each place in a payload, however often it is reached. */
export class PlaceIdentities {
  private readonly root: Identity = {};
  private readonly known = new WeakMap<Place, Identity>();

  of(place: Place): object {
    let identity = this.known.get(place);
    if (identity) return identity;
    const parent: Identity = place.parent ? this.of(place.parent) : this.root;
    identity = parent.children?.get(place.key);
    if (!identity) (parent.children ??= new Map()).set(place.key, (identity = {}));
    if (typeof place.key !== 'number') this.known.set(place, identity);
    return identity;
  }
}

interface Identity {
  children?: Map<Place['key'], Identity>;
}
