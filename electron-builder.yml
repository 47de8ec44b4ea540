appId: org.transaural-lab.app
productName: Transaural Lab
icon: resources/icon.png
directories:
  buildResources: packaging
files:
  - bin
  - out
  - resources
  - package.json
  # These are the sources that audify's addon was compiled from.
  - '!node_modules/audify/{src,vendor}'
  # Only a linker needs these. They are links to links, which electron-builder fails to copy.
  - '!node_modules/audify/build/Release/lib*.so'

# Addons, their shared libraries, module workers, forked scripts and WebAssembly files are each loaded in ways that
# Electron's archive may not serve. Without an archive the application reads plain files, as it does in every test.
asar: false
# audify uses Node-API, so the build that set-up made runs in Electron too.
npmRebuild: false
# The audio process is started with child_process.fork, which needs this fuse.
electronFuses:
  runAsNode: true

win:
  target: nsis
nsis:
  oneClick: false
  allowToChangeInstallationDirectory: true

mac:
  target: dmg
  category: public.app-category.music
  # An ad hoc signature carries the entitlements, and Apple Silicon calls an application without any signature damaged.
  identity: '-'
  hardenedRuntime: true
  entitlements: packaging/entitlements.plist
  entitlementsInherit: packaging/entitlements.plist
  extendInfo:
    NSMicrophoneUsageDescription: Transaural Lab records the dummy head's microphones while it plays sweeps.
    NSCameraUsageDescription: Transaural Lab follows your head with the camera. No picture is stored or leaves this computer.

linux:
  target: AppImage
  category: AudioVideo
