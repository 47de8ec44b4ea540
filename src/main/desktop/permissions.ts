import { type Session, systemPreferences } from 'electron'

const COPYING = 'clipboard-sanitized-write'

/** The page may put text on the clipboard and open the camera. A frame within it may do nothing. */
function isAllowed(permission: string, isMainFrame: boolean, mediaTypes: readonly unknown[] = []): boolean {
  return isMainFrame && (permission === COPYING || (permission === 'media' && mediaTypes.join() === 'video'))
}

export function limitPermissions(session: Session): void {
  session.setPermissionCheckHandler((_contents, permission, _origin, { isMainFrame, mediaType }) =>
    isAllowed(permission, isMainFrame, [mediaType]),
  )
  session.setPermissionRequestHandler((_contents, permission, answer, details) => {
    const mediaTypes = 'mediaTypes' in details ? details.mediaTypes : []
    const allowed = isAllowed(permission, details.isMainFrame, mediaTypes)
    // macOS asks the user as well, once.
    if (allowed && permission === 'media' && process.platform === 'darwin')
      systemPreferences.askForMediaAccess('camera').then(answer, () => answer(false))
    else answer(allowed)
  })
}
