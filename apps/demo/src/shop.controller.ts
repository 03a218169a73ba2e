import { Body, Controller, HttpCode, Post } from '@nestjs/common';
import { ValidateJsonContent } from 'nestjs-json-validation';

@Controller()
export class ShopController {
  @Post('test')
  @HttpCode(200)
  @ValidateJsonContent()
  echo(@Body() body: unknown): unknown {
    return body;
  }

  @Post('orders')
  @ValidateJsonContent({ scopes: ['orders'] })
  order(@Body() order: unknown): { accepted: unknown } {
    return { accepted: order };
  }
}
