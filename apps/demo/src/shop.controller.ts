import { Body, Controller, Get, HttpCode, Post, Redirect } from '@nestjs/common';
import { ValidateJsonContent } from 'nestjs-json-validation';
import { OrderDto } from './order.dto.js';

@Controller()
export class ShopController {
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
  @ValidateJsonContent({ scopes: ['orders'] })
  order(@Body() order: OrderDto): { accepted: OrderDto } {
    return { accepted: order };
  }
}
