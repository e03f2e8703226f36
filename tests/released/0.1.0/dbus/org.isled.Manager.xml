<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!--
    The whole board, at /org/isled, which also has org.freedesktop.DBus.ObjectManager. Records
    may gain fields.
  -->
  <interface name="org.isled.Manager">
    <!-- Sets the base of the target to one colour. -->
    <method name="SetColor">
      <arg name="target" type="s" direction="in"/>
      <arg name="color" type="s" direction="in"/>
    </method>

    <!-- Sets the base of the target. The keys are spelt as in INI, and may include fade. -->
    <method name="SetEffect">
      <arg name="target" type="s" direction="in"/>
      <arg name="effect" type="s" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!-- Starts a layer, or replaces the one of that name. Takes effect and layer keys. -->
    <method name="Play">
      <arg name="layer" type="s" direction="in"/>
      <arg name="target" type="s" direction="in"/>
      <arg name="effect" type="s" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!--
      Like Play, with 3 bytes of sRGB for each LED of the target. Takes layer keys and
      brightness.
    -->
    <method name="Draw">
      <arg name="layer" type="s" direction="in"/>
      <arg name="target" type="s" direction="in"/>
      <arg name="rgb" type="ay" direction="in">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!-- Ends a layer. It is no error if the layer is gone. -->
    <method name="Stop">
      <arg name="layer" type="s" direction="in"/>
    </method>

    <!--
      What shows now, 3 bytes of sRGB an LED, before Power and Brightness. Nominal for a chip-
      run effect.
    -->
    <method name="GetPixels">
      <arg name="target" type="s" direction="in"/>
      <arg name="rgb" type="ay" direction="out">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
    </method>

    <!--
      The same after Power, Brightness and the current budget, for previews. A simulated chip
      gives its model's light, and an offline chip black.
    -->
    <method name="GetLight">
      <arg name="target" type="s" direction="in"/>
      <arg name="rgb" type="ay" direction="out">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
    </method>

    <!-- Starts a cue as a layer of the same name. The keys override the cue's own. -->
    <method name="StartCue">
      <arg name="name" type="s" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!--
      Reads the configuration again, all or nothing. InvalidConfig gives one file:line a line.
    -->
    <method name="Reload"/>

    <!-- Returns bases, power, brightness and GPIO outputs to what the configuration says. -->
    <method name="Reset"/>

    <!-- Saves the state and prepares the chips for sleep. Replies when that is done. -->
    <method name="Suspend"/>

    <!-- Sets every chip up again and restores the picture. -->
    <method name="Resume"/>

    <!--
      Sound levels from 0 to 1: level, left, right, bass, mid, treble, beat, peak-left, peak-
      right, and band-1 to band-16. Each call keeps the daemon listening for 2 s.
    -->
    <method name="GetLevels">
      <arg name="levels" type="a{sd}" direction="out"/>
    </method>

    <!-- A socket on which a user's session sends its sound levels. -->
    <method name="OpenAudioFeed">
      <annotation name="org.gtk.GDBus.C.UnixFD" value="true"/>
      <arg name="feed" type="h" direction="out"/>
    </method>

    <!-- The reason is stopped, expired, finished, released or removed. -->
    <signal name="LayerEnded">
      <arg name="layer" type="s"/>
      <arg name="reason" type="s"/>
    </signal>

    <!-- The version of the daemon. -->
    <property name="Version" type="s" access="read"/>

    <!--
      In the order of the target "all". chip s; channels au, one or red, green and blue;
      position ad, x and y (which grows downwards) or empty.
    -->
    <property name="Leds" type="a(sa{sv})" access="read"/>

    <!-- leds as. -->
    <property name="Zones" type="a(sa{sv})" access="read"/>

    <!--
      type s; description s; keys as, the keys that it takes; values a{ss}, those that its
      definition sets, without frames past the eighth or values of 512 bytes or more; audio b,
      whether it follows the sound.
    -->
    <property name="Effects" type="a(sa{sv})" access="read"/>

    <!-- target s; effect s; description s; priority u. -->
    <property name="Cues" type="a(sa{sv})" access="read"/>

    <!--
      From the top down. target s; effect s, empty for Draw; keys a{ss}; priority u; owner u, a
      user ID; lease b; lessee s, the bus name that holds the lease; engine s; reason s, why the
      chip does not run it.
    -->
    <property name="Layers" type="a(sa{sv})" access="read"/>

    <!--
      Oldest first, each named by its target. effect s; keys a{ss}; leds as, those that it is
      still the base of; source s, user or config; engine s; reason s.
    -->
    <property name="Bases" type="a(sa{sv})" access="read"/>

    <!-- idle, listening or unavailable. -->
    <property name="AudioState" type="s" access="read"/>

    <!-- What the daemon listens to, or why it cannot. -->
    <property name="AudioDetail" type="s" access="read"/>

    <!-- A master switch over the chips' own. -->
    <property name="Power" type="b" access="readwrite"/>

    <!-- A master over the chips' own: 0 to 100, perceptual. -->
    <property name="Brightness" type="u" access="readwrite"/>
  </interface>
</node>
