<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/isled/Applet">
    <file>style.css</file>
    <file alias="icons/scalable/apps/org.isled.Applet.svg">org.isled.Applet.svg</file>
  </gresource>
</gresources>
