import { Body, Controller, Get, HttpCode, Post, Redirect, Req, UseGuards } from '@nestjs/common';
import { ValidateJsonContent } from 'nestjs-json-validation';
import { OrderDto } from './order.dto.js';
import { SignInGuard, type ShopRequest } from './sign-in.guard.js';
import { StoreService } from './store.service.js';

@Controller()
export class ShopController {
  constructor(private readonly store: StoreService) {}

  @Get()
  @Redirect('/jsonvalidation/ui')
  home(): void {}

  @Post('test')
  @HttpCode(200)
  @ValidateJsonContent()
  echo(@Body() body: unknown): unknown {
    return body;
  }

  @Post('orders')
  @UseGuards(SignInGuard)
  @ValidateJsonContent({ scopes: ['orders'] })
  order(@Body() order: OrderDto, @Req() { user }: ShopRequest): { id: number; accepted: OrderDto } {
    return { id: this.store.addOrder(user?.id).id, accepted: order };
  }
}
