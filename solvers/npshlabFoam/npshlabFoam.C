// npshlabFoam: steady cavitating flow of a homogeneous mixture, with or without a rotating frame.
// Part of npshlab, under the GNU General Public License, version 3 or later.
//
// It runs to controlDict's endTime like any solver. With -steered it obeys lines on its standard input instead,
// answers each with "ready", and stops when the input closes:
//     iterate COUNT PRESSURE    iterate while the outlet pressure moves evenly to PRESSURE
//     shift PRESSURE            move the liquid's pressure at once, so that the outlet has PRESSURE
//     pace STEP                 scale the pseudo-time steps
//     write NUMBER              write the fields as the time NUMBER

#include "fvCFD.H"
#include "singlePhaseTransportModel.H"
#include "turbulentTransportModel.H"
#include "wallFvPatch.H"
#include <iostream>
#include <numeric>

#include "Faces.H"
#include "Balance.H"
#include "KEpsilon.H"
#include "MassTransfer.H"
#include "Flow.H"
#include "momentum.H"
#include "pressure.H"
#include "vapour.H"
#include "monitor.H"

std::string nextCommand()
{
    std::string line;
    if (Pstream::master()) std::getline(std::cin, line);
    string shared(line);
    Pstream::scatter(shared);
    return shared;
}

int main(int argc, char *argv[])
{
    argList::addBoolOption("steered", "Take commands from standard input");
    #include "setRootCase.H"
    #include "createTime.H"
    #include "createMesh.H"

    const IOdictionary cavitation(IOobject("cavitationProperties", runTime.constant(), mesh, IOobject::MUST_READ));
    Flow flow(mesh, cavitation);
    const label inlet = mesh.boundaryMesh().findPatchID("inlet", false);
    const label outlet = mesh.boundaryMesh().findPatchID("outlet", false);

    if (!args.found("steered"))
    {
        while (runTime.loop())
        {
            flow.iterate();
            printMonitor(flow, inlet, outlet);
            runTime.write();
        }
        return 0;
    }

    for (std::string line = nextCommand(); !line.empty(); line = nextCommand())
    {
        IStringStream words(line);
        const word command(words);
        if (command == "iterate")
        {
            const label count = readLabel(words);
            fvPatchScalarField& held = flow.p.boundaryFieldRef()[outlet];
            const scalarField change((readScalar(words) - held)/count);
            for (label i = 0; i < count; ++i)
            {
                ++runTime;
                held == held + change;
                flow.iterate();
                printMonitor(flow, inlet, outlet);
            }
        }
        else if (command == "shift")
        {
            flow.shiftPressure(readScalar(words) - gAverage(flow.p.boundaryField()[outlet]));
        }
        else if (command == "pace")
        {
            words >> flow.step;
        }
        else if (command == "write")
        {
            runTime.setTime(readLabel(words), runTime.timeIndex());
            if (!runTime.writeNow()) FatalErrorInFunction << "Could not write the fields" << exit(FatalError);
            printYPlus(flow);
        }
        else
        {
            FatalErrorInFunction << "Unknown command " << command << exit(FatalError);
        }
        Info<< "ready " << returnReduce(runTime.elapsedCpuTime(), sumOp<double>()) << endl;
    }
    return 0;
}
