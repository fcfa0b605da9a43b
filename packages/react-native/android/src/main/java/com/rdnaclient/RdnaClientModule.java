package com.rdnaclient;

import android.content.Context;
import android.content.res.Configuration;
import android.content.res.Resources;
import com.facebook.react.bridge.ReactApplicationContext;
import com.facebook.react.bridge.ReactContextBaseJavaModule;
import com.facebook.react.bridge.ReactMethod;
import java.util.Locale;

/** What NativeEventEmitter needs to find, and the way to the app's strings_rel_id.xml. */
public class RdnaClientModule extends ReactContextBaseJavaModule {
  public RdnaClientModule(ReactApplicationContext context) {
    super(context);
  }

  @Override
  public String getName() {
    return "RdnaClient";
  }

  // Events are sent from JavaScript, so there is nothing to count.
  @ReactMethod
  public void addListener(String name) {}

  @ReactMethod
  public void removeListeners(double count) {}

  @ReactMethod(isBlockingSynchronousMethod = true)
  public String errorString(String key, String language) {
    Context app = getReactApplicationContext();
    Configuration configuration = new Configuration(app.getResources().getConfiguration());
    configuration.setLocale(Locale.forLanguageTag(language));
    Resources resources = app.createConfigurationContext(configuration).getResources();
    try {
      return resources.getString(resources.getIdentifier(key, "string", app.getPackageName()));
    } catch (Resources.NotFoundException absent) {
      return null;
    }
  }
}
