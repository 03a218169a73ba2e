import { Body, Controller, Post, UseGuards, ValidationPipe } from '@nestjs/common';
import { Transform } from 'class-transformer';
import { IsEmail } from 'class-validator';
import { ValidateJsonContent } from 'nestjs-json-validation';
import { SignedIn, SignInGuard } from './sign-in.guard.js';
import { StoreService, type User } from './store.service.js';

class InvitationDto {
  @Transform(({ value }): unknown =>
    typeof value === 'string' ? value.trim().toLowerCase() : value,
  )
  @IsEmail()
  email!: string;
}

@Controller('users')
@UseGuards(SignInGuard)
export class UsersController {
  constructor(private readonly store: StoreService) {}

  /** Adds a user to the caller's tenant. */
  @Post()
  @ValidateJsonContent({ scopes: ['invitations'] })
  invite(
    @Body(new ValidationPipe({ transform: true })) { email }: InvitationDto,
    @SignedIn() caller: User,
  ): User {
    return this.store.addUser(email, caller.tenant);
  }
}
