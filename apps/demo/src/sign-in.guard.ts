import {
  createParamDecorator,
  Injectable,
  UnauthorizedException,
  type CanActivate,
  type ExecutionContext,
} from '@nestjs/common';
import { StoreService, type User } from './store.service.js';

export interface ShopRequest {
  headers: Record<string, unknown>;
  user?: User;
}

/** Stands where a real shop would check a token: `X-User: ada` signs in, and anybody else is a guest. */
@Injectable()
export class SignInGuard implements CanActivate {
  constructor(private readonly store: StoreService) {}

  canActivate(execution: ExecutionContext): boolean {
    const request = execution.switchToHttp().getRequest<ShopRequest>();
    request.user = this.store.user(request.headers['x-user']);
    return true;
  }
}

/** The caller, on a route that is closed to guests. */
export const SignedIn = createParamDecorator((_, execution: ExecutionContext): User => {
  const { user } = execution.switchToHttp().getRequest<ShopRequest>();
  if (!user) throw new UnauthorizedException('Send the header X-User: ada, ben or eva');
  return user;
});
