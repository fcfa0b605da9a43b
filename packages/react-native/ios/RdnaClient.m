#import <React/RCTBridgeModule.h>

/** What NativeEventEmitter needs to find, and the way to the app's RELID.strings. */
@interface RdnaClient : NSObject <RCTBridgeModule>
@end

@implementation RdnaClient

RCT_EXPORT_MODULE()

+ (BOOL)requiresMainQueueSetup
{
  return NO;
}

// Events are sent from JavaScript, so there is nothing to count.
RCT_EXPORT_METHOD(addListener:(NSString *)name) {}

RCT_EXPORT_METHOD(removeListeners:(double)count) {}

RCT_EXPORT_BLOCKING_SYNCHRONOUS_METHOD(errorString:(NSString *)key language:(NSString *)language)
{
  NSString *path = [NSBundle.mainBundle pathForResource:@"RELID"
                                                 ofType:@"strings"
                                            inDirectory:nil
                                        forLocalization:[NSLocale canonicalLanguageIdentifierFromString:language]];
  return path ? [NSDictionary dictionaryWithContentsOfFile:path][key] : nil;
}

@end
