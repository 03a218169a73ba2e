// A generated application of many controllers, whose bodies are declared in the usual mix of ways.

import { Body, Delete, Get, Param, Patch, Post } from '@nestjs/common';
import { PartialType } from '@nestjs/swagger';
import { Transform } from 'class-transformer';
import { IsString } from 'class-validator';
import { z } from 'zod';
import { controllerWith, posting } from './controllers.js';

/** Many of these are near one another, as real names are. */
const NAMES =
  `id name names title slug type kind state status note notes email emails phone url uri tags tag
  code data date body text role roles size rank time zone price total amount minAmount maxAmount currency
  country county city street zip locale language description comment content contents category categoryId
  categoryIds userId userIds username ownerId orderId parentId tenantId teamId projectId productId firstName
  lastName fullName nickname password newPassword oldPassword token refreshToken createdAt createdBy updatedAt
  updatedBy startsAt endsAt startDate endDate dueDate birthDate expiresAt isActive active isPublic isAdmin
  isDefault enabled archived visibility priority position quantity discount taxRate weight height width length
  colour avatarUrl imageUrl address1 address2 postalCode latitude longitude reason message subject sender
  recipient limit offset page version channel provider coupon seats planId approvedBy assetIds albumName
  timezone metadata settings permissions website company`.split(/\s+/);

const SLIPS = [
  (name, at) => name.slice(0, at) + name.slice(at + 1),
  (name, at) => name.slice(0, at) + name[at] + name.slice(at),
  (name, at) => name.slice(0, at - 1) + name[at] + name[at - 1] + name.slice(at + 1),
  (name, at) => `${name.slice(0, at)}e${name.slice(at + 1)}`,
  (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
];

function classOf(names, readsObject) {
  class Dto {}
  for (const name of names) IsString()(Dto.prototype, name);
  if (readsObject) Transform(({ obj }) => obj.legacy)(Dto.prototype, names[0]);
  return Dto;
}

/** Each body has its handler's scopes, its names, and for each name a misspelling that is no name. */
export function corpusOf(size, seed = 1) {
  const below = (count) => (seed = (seed * 48_271) % 2_147_483_647) % count;
  const someNames = () => [
    ...new Set(Array.from({ length: 3 + below(8) }, () => NAMES[below(NAMES.length)])),
  ];
  const misspelt = (name) => {
    const wrong = SLIPS[below(SLIPS.length)](name, 1 + below(name.length - 1));
    return NAMES.includes(wrong) ? misspelt(name) : wrong;
  };
  const bodies = [];
  const controllers = Array.from({ length: size }, (_, index) => {
    const scope = `part${index}`;
    const body = (isDeclared) => {
      const names = someNames();
      bodies.push({ scope, isDeclared, names, misspellings: names.map(misspelt) });
      return names;
    };
    const pipe = (names) => ({
      schema: z.object(Object.fromEntries(names.map((name) => [name, z.string()]))),
      transform: (value) => value,
    });
    const actions = [
      () => [[Body(), classOf(body(true), below(4) === 0)]],
      () => [[Body(pipe(body(true)))]],
      () => body(true).map((name) => [Body(name), String]),
      // An interface, of which nothing is left at run time.
      () => (body(false), [[Body()]]),
      () => [[Param('id')]],
    ];
    const created = classOf(body(true), below(10) === 0);
    const handlers = {
      create: posting(created),
      update: [Patch(':id'), [Body(), PartialType(created)]],
      act: [Post(':id/act'), ...actions[below(actions.length)]()],
      undo: [Post(':id/undo'), ...actions[below(actions.length)]()],
      list: [Get()],
      remove: [Delete(':id'), [Param('id')]],
    };
    return controllerWith(handlers, { path: scope, options: { scopes: [scope] } });
  });
  return { controllers, bodies };
}
