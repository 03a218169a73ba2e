import { Type } from 'class-transformer';
import { IsIn, IsInt, IsNumber, IsOptional, IsString, ValidateNested } from 'class-validator';

class ItemDto {
  @IsString() sku!: string;
  @IsInt() quantity!: number;
}

class CustomerDto {
  @IsString() email!: string;
  @IsIn(['new', 'regular', 'business']) tier!: string;
}

/** The console offers these fields, and a rule that names any other gets a warning. */
export class OrderDto {
  @IsNumber() total!: number;
  @IsIn(['EUR', 'USD', 'GBP']) currency!: string;
  @IsString() country!: string;
  @IsOptional() @IsString() approvedBy?: string;
  @IsOptional() @IsString() coupon?: string;
  @IsOptional() @IsString() cardNumber?: string;
  @ValidateNested() @Type(() => CustomerDto) customer!: CustomerDto;
  @ValidateNested({ each: true }) @Type(() => ItemDto) items!: ItemDto[];
}
