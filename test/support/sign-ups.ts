import { Body, Controller, Post, ValidationPipe } from '@nestjs/common';
import { Transform } from 'class-transformer';
import { IsOptional, IsString } from 'class-validator';
import { ValidateJsonContent } from 'nestjs-json-validation';
import { expect } from 'vitest';
import { startHost } from './host.js';
import { rule } from './rules.js';

class SignUp {
  @IsString()
  @Transform(({ value }) => value.replace(/^mailto:/, ''))
  email: string;

  @IsOptional()
  customer?: number;

  @IsOptional()
  password?: string;
}

@Controller('sign-ups')
@ValidateJsonContent({ afterPipes: true })
class SignUps {
  @Post()
  create(@Body() _signUp: SignUp) {}
}

export const MAIL = { name: 'Throwaway', type: 'domain', entries: ['spam.example'] };

/** A rule set that refuses what is in a list. */
export const banning = (name, list = MAIL.name, path = '$.email', more = {}) => ({
  name,
  rules: [rule('not-in', path, { list })],
  ...more,
});

export const pathOf = (list) => `/lists/${encodeURIComponent(list)}`;

export async function startSignUps(options = {}, adapter = 'express') {
  const setUp = (app) => app.useGlobalPipes(new ValidationPipe({ transform: true }));
  const host = await startHost(options, { adapter, controllers: [SignUps], setUp });
  return {
    ...host,
    signUp: (email, more = {}) => host.send('POST', '/sign-ups', { email, ...more }),
    /** Stores lists and rule sets, in this order. */
    save: async (...documents) => {
      for (const one of documents) {
        const path = one.type ? pathOf(one.name) : `/rule-sets/${one.name}`;
        const { status, text } = await host.admin('PUT', path, one);
        expect(status, text).toBeLessThan(300);
      }
    },
  };
}
