<?xml version="1.0" encoding="utf-8"?>
<plugin xmlns="http://apache.org/cordova/ns/plugins/1.0" id="cordova-plugin-rdna" version="0.1.0">
  <name>Handfast</name>
  <description>Handfast for Cordova, with the interface of cordova-plugin-rdna</description>
  <license>MIT</license>

  <js-module src="dist/rdna-client.js" name="RdnaClient">
    <clobbers target="com.uniken.rdnaplugin.RdnaClient" />
  </js-module>

  <hook type="after_prepare" src="dist/allow-server.js" />
</plugin>
