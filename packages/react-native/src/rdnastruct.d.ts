export * from '../dist/rdnastruct';
