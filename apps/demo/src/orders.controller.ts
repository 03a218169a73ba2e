import {
  Body,
  Controller,
  DefaultValuePipe,
  Delete,
  ForbiddenException,
  Get,
  HttpCode,
  Param,
  ParseIntPipe,
  Patch,
  Post,
  Query,
  UseGuards,
  ValidationPipe,
} from '@nestjs/common';
import { IsOptional, IsString } from 'class-validator';
import { ValidateJsonContent } from 'nestjs-json-validation';
import { SignedIn, SignInGuard } from './sign-in.guard.js';
import { StoreService, type Order, type User } from './store.service.js';

class OrderChangeDto {
  @IsOptional() @IsString() address?: string;
  @IsOptional() @IsString() note?: string;
  @IsOptional() @IsString() deliverOn?: string;
}

/** The orders that have been placed. Who may do what to them is left to the rule sets. */
@Controller('orders')
@UseGuards(SignInGuard)
export class OrdersController {
  constructor(private readonly store: StoreService) {}

  @Get()
  @ValidateJsonContent({ scopes: ['pages'], bodyless: 'check' })
  list(@Query('limit', new DefaultValuePipe(20), ParseIntPipe) limit: number): Order[] {
    return this.store.newestOrders(limit);
  }

  @Patch(':id')
  @ValidateJsonContent({ scopes: ['own-order', 'order-changes'] })
  change(
    @Param('id', ParseIntPipe) id: number,
    @Body(new ValidationPipe({ whitelist: true })) change: OrderChangeDto,
  ): Order {
    return this.store.changeOrder(id, change);
  }

  @Delete(':id')
  @HttpCode(204)
  @ValidateJsonContent({ scopes: ['own-order'], bodyless: 'check' })
  remove(@Param('id', ParseIntPipe) id: number): void {
    this.store.removeOrder(id);
  }

  @Post(':id/shipment')
  ship(@Param('id', ParseIntPipe) id: number, @SignedIn() user: User): Order {
    if (user.role !== 'admin') throw new ForbiddenException();
    return this.store.changeOrder(id, { state: 'shipped' });
  }
}
