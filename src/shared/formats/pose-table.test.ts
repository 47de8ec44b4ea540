import { expect, test } from 'vitest'
import { readPoseTable } from './pose-table'
import { readQuantities } from './quantity-table'

const read = (text: string) => readPoseTable(text).map(({ pose }) => Object.values(pose))
const EXPECTED = [
  [0, 0, 0, 0],
  [0.02, 0.075, -0.01, -10],
].map((row) => row.map((value) => expect.closeTo(value, 6)))

test.each([
  'x,y,z,yaw\n0,0,0,0\n0.02,0.075,-0.01,-10\n',
  '0 0 0 0\r\n\r\n# turned\r\n.02 .075 -.01 350',
  '"name";"yaw (deg)";"y (m)";"x (m)";"z (m)"\nseat;0;0;0;0\nleft;−10;0,075;0,02;-0,01',
  'Driver’s seat\nx,y,z,yaw\n0,0,0,0\n"0,02","0,075","-0,01",-10',
  '"x,y,z,yaw"\n"0,0,0,0"\n"0.02,0.075,-0.01,-10"',
  'sep=;\n0;0;0;0 # nominal\n0,02;0,075;-0,01;-10',
  '# y,x,z,yaw\n0,0,0,0\n0.075,0.02,-0.01,-10',
  '% Columns: yaw z y x\n% taken on Monday\n0 0 0 0\n-10 -0.01 0.075 0.02',
  '# x_cm,y_cm,z_cm,yaw_deg\n0,0,0,0\n2,7.5,-1,-10',
  '# x y z yaw\n# mm mm mm deg\n0 0 0 0\n20 75 -10 -10',
  'x [mm]\ty (cm)\tz in m\tyaw/rad\n0\t0\t0\t0\n20\t7.5\t-0.01\t-0.17453293',
  'y,x,z,yaw\n# x, y, z and yaw as taped\n0,0,0,0\n0.075,0.02,-0.01,-10',
  '# x, y, z and yaw of each take\n0 0 0 0\n0.02 0.075 -0.01 -10',
  'name,x,y,z,yaw,note\n,0,0,0,0,first\n"left, 7 5 ""far""",0.02,0.075,-0.01,-10',
  'a, b, x, y, z, yaw\nseat, 1, 0, 0, 0, 0\nleft,"2, far", 0.02, 0.075, -0.01, -10',
  'name,x,y,z,yaw\nSeat #1,0,0,0,0\nSeat #2; 1 2 3,0.02,0.075,-0.01,-10',
  'name,x,y,z,yaw\ntotal,0,0,0,0\nleft,0.02,0.075,-0.01,-10\nTotal,0.02,0.075,-0.01,-10\n',
  'x;y;z;yaw\n0;0;0;0\n0,02;0,075;-0,01;-10\nSumme:;0,075;-0,01;-10',
])('%j is read', (text) => expect(read(text)).toEqual(EXPECTED))

test.each([
  ['', 'found none'],
  ['x,y,z,yaw\n0,0,0', 'Line 2: expected 4 values'],
  ['0,0,0,0\n0,0,075,0,0', 'Line 2: expected 4 values'],
  ['0,0,0,0\n0,NaN,0,0', 'Line 2: expected a finite number'],
  ['0,NaN,0,0\n0,0,0,0', 'Line 1: expected a finite number'],
  ['0,0,0,0\n0,75,0,0', 'Line 2: expected metres'],
  ['x,y (px),z,yaw\n0,0,0,0', 'Expected a column "y"'],
  ['x,y,z,yaw_cm\n0,0,0,0', 'Expected a column "yaw"'],
])('%j is refused', (text, message) => expect(() => read(text)).toThrow(message))

test('a table of places needs no yaw', () => {
  const [{ values }] = readQuantities('name,z,y_cm,x\nleft,0.25,50,1.5', ['x', 'y', 'z'])
  expect(values).toEqual([1.5, 0.5, 0.25])
})
